#include <stdlib.h>
#include "book.h"

void book_init(struct book *self, size_t room)
{
    self->entries = malloc(room * sizeof(struct entry));
    self->count = 0;
    self->room = room;
}

void book_free(struct book *self)
{
    free(self->entries);
}

void book_add(struct book *self, enum category kind, long cents)
{
    if (self->count == self->room) {
        self->room *= 2; /* doubling keeps additions cheap */
        self->entries = realloc(self->entries, self->room * sizeof(struct entry));
    }
    if (self->entries == NULL)
        abort();
    self->entries[self->count].kind = kind;
    self->entries[self->count].cents = cents;
    self->count++;
}

void book_range(const struct book *self, long *low, long *high)
{
    long least = self->entries[0].cents;
    long most = least;
    size_t i;

    for (i = 1; i < self->count; i++) {
        long cents = self->entries[i].cents;
        if (cents < least)
            least = cents;
        if (cents > most)
            most = cents;
    }
    *low = least;
    *high = most;
}
