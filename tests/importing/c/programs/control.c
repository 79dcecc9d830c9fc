int steps, print, in;  /* Python has uses for two of these names */
int step(void) { return ++steps; }
const char *kind(int n) {
    switch (n) {
    default: return "many";
    case 0: case 1: return "few";
    case 2: if (steps) break;
    case 3: return "some";
    }
    return "after";
}

void run(void) {
    int i = 0, j, stack[5], n = 0;
    for (j = 0; j < 5; j++) printf("%s ", kind(j));
    printf("%d\n", j);
    for (i = 0; i < 6; i++) {
        switch (i % 3) {
        case 0: continue;
        case 1: printf("one ");
        case 2: printf("two "); break;
        }
        if (i == 4) i++;
    }
    do { if (i-- % 2) continue; printf("%d ", i); } while (i > 0);
    while (n < 5 && (stack[n++] = step()) < 4) ;
    while (n--) printf("%d ", stack[n]);
    if (n > 0 && step() || steps++ > 100) puts("no");
    else if ((print = step()) > 100) puts("no");
    else { int steps = 50; in = steps++ + 1; }
    n = in ? i++ : j++;
    for (int k = 3; k >= 1; k--) printf("%d", k);
    printf(" %d %d %d %d %d %s\n", steps, print, in, i, (j++, j), kind(2));
}
