// `judge FUNCTION.pla COVER.pla` prints the fewest terms that FUNCTION can have, and exits with 1
// unless COVER realises it. It stands in for `espresso -Dexact` and `-Dverify`, which pyeda's copy
// accepts and ignores.

#include <stdio.h>
#include <stdlib.h>

#include "espresso.h"

// Null for a table without rows, which Espresso takes for no table at all.
static PLA_t *load(const char *path) {
    PLA_t *table = NULL;
    FILE *file = fopen(path, "r");
    if (!file) exit(2);
    return read_pla(file, TRUE, TRUE, FD_type, &table) == EOF ? NULL : table;
}

int main(int count, char **arguments) {
    PLA_t *function = count == 3 ? load(arguments[1]) : NULL;
    if (!function) return 2;
    PLA_t *cover = load(arguments[2]);
    int is_wrong = verify(cover ? cover->F : sf_new(0, CUBE.size), function->F, function->D);
    printf(".p %d\n", minimize_exact(function->F, function->D, function->R, TRUE)->count);
    return is_wrong ? 1 : 0;
}
