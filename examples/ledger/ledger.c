/* ledger.c: sums a month's spending by category. */
#include <stdio.h>
#include "book.h"

static const char *category_names[] = { "food", "rent", "travel" };

static void split_amount(long amount, long *dollars, int *cents)
{
    *dollars = amount / 100;
    *cents = (int)(amount % 100);
}

static void print_amount(const char *title, long amount)
{
    long dollars;
    int cents;

    split_amount(amount, &dollars, &cents);
    printf("%-10s %5ld.%02d\n", title, dollars, cents);
}

static long total_of(const struct book *self, enum category wanted)
{
    long total = 0;
    size_t i;

    for (i = 0; i < self->count; i++)
        if (self->entries[i].kind == wanted)
            total += self->entries[i].cents;
    return total;
}

int main(void)
{
    struct book month;
    enum category kind;
    long low, high;

    book_init(&month, 2);
    book_add(&month, RENT, 95000);
    book_add(&month, FOOD, 4250);
    book_add(&month, TRAVEL, 1999);
    book_add(&month, FOOD, 875);

    for (kind = FOOD; kind < CATEGORY_COUNT; kind++)
        print_amount(category_names[kind], total_of(&month, kind));

    book_range(&month, &low, &high);
    print_amount("smallest", low);
    print_amount("largest", high);

    book_free(&month);
    return 0;
}
