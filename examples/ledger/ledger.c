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

static long total_of(const struct book *book, enum category wanted)
{
    long total = 0;
    size_t i;

    for (i = 0; i < book->count; i++)
        if (book->entries[i].category == wanted)
            total += book->entries[i].cents;
    return total;
}

int main(void)
{
    struct book book;
    enum category category;
    long low, high;

    book_init(&book, 2);
    book_add(&book, RENT, 95000);
    book_add(&book, FOOD, 4250);
    book_add(&book, TRAVEL, 1999);
    book_add(&book, FOOD, 875);

    for (category = FOOD; category < CATEGORY_COUNT; category++)
        print_amount(category_names[category], total_of(&book, category));

    book_range(&book, &low, &high);
    print_amount("smallest", low);
    print_amount("largest", high);

    book_free(&book);
    return 0;
}
