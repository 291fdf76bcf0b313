#include <stdlib.h>
#include "book.h"

void book_init(struct book *book, size_t room)
{
    book->entries = malloc(room * sizeof(struct entry));
    book->count = 0;
    book->room = room;
}

void book_free(struct book *book)
{
    free(book->entries);
}

void book_add(struct book *book, enum category category, long cents)
{
    if (book->count == book->room) {
        book->room *= 2; /* doubling keeps additions cheap */
        book->entries = realloc(book->entries, book->room * sizeof(struct entry));
    }
    if (book->entries == NULL)
        abort();
    book->entries[book->count].category = category;
    book->entries[book->count].cents = cents;
    book->count++;
}

void book_range(const struct book *book, long *low, long *high)
{
    long least = book->entries[0].cents;
    long most = least;
    size_t i;

    for (i = 1; i < book->count; i++) {
        long cents = book->entries[i].cents;
        if (cents < least)
            least = cents;
        if (cents > most)
            most = cents;
    }
    *low = least;
    *high = most;
}
