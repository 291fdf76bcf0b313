/* book.h: a growing list of ledger entries. */
#ifndef BOOK_H
#define BOOK_H

#include <stddef.h>

enum category { FOOD, RENT, TRAVEL, CATEGORY_COUNT };

struct entry {
    enum category kind;
    long cents;
};

struct book {
    struct entry *entries;
    size_t count;
    size_t room;
};

void book_init(struct book *self, size_t room);
void book_free(struct book *self);
void book_add(struct book *self, enum category kind, long cents);

/* The smallest and the largest amount in the book. */
void book_range(const struct book *self, long *low, long *high);

#endif
