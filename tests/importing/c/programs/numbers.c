#include <math.h>
#include <ctype.h>
#include <stdbool.h>
#define TWICE(x) ((x) * 2)
#define SUM 1 + 2
#define WIDE (4 * 8)
#if WIDE > 16 && !defined(NARROW)
#define NAME "wide"
#else
#define NAME "narrow"
#endif
enum colour { RED, GREEN = 5, BLUE };

unsigned hash(const char *s) {
    unsigned h = 5381;
    while (*s) h = h * 33 + *s++;
    return h;
}
int counter(void) { static int calls = 10; return calls++; }
void swap(int *a, int *b) { int kept = *a; *a = *b; *b = kept; }
old(a, b) int a; char *b; { return a + b[0]; }

void run(void) {
    int a = -7, b = 2, zero = 0, list[4] = {3, 1};
    float third = 1.0f / 3;
    double none = 0;
    char c = 'a' + 100;
    bool flag = 7;
    printf("%d %d %d %d\n", a / b, a % b, -a / -b, -a % -b);
    printf("%f %.10f %g %e\n", (double) a / b, third * 3000, 1e10, 0.5);
    printf("%f %f %d\n", 1 / none, -1 / none, (int) -2.9);
    printf("%d %d %s " NAME "\n", TWICE(SUM), 2 * SUM, NAME);
    printf("%d %d %d %d\n", a < b, !a, a && zero, zero || b);
    printf("%u %x %o %lu\n", a, a, 8, sizeof list / sizeof list[0]);
    printf("%u %d %d %d\n", hash("a rather long text"), c, flag, BLUE);
    printf("[%5d] [%-5d] [%05d] [%+d] [%*d] [%.3d] 100%%\n", a, a, a, b, 4, b, b);
    printf("%d %d\n", counter(), counter());
    swap(&a, &b);
    swap(&list[0], list + 1);
    printf("%d %d %d %d %d\n", a, b, list[0], list[1], list[3]);
    printf("%.3f %.1f %.1f %.1f\n", sqrt(2), pow(2, 10), floor(-1.5), round(2.5));
    printf("%c%c %d %d\n", toupper('q'), tolower('Q'), !!isdigit('7'), isalpha('7'));
    printf("%d %d %d\n", atoi(" -12x"), atoi("x"), (int) strtol("0x1F", NULL, 0));
    printf("%d %d %d\n", old(1, "A"), 1 << 4 | 3 & 6, -1 < 1u);
    a = b = 3;
    a *= b + 1;
    a -= b - 1;
    a /= 2.5;
    printf("%d\n", a > 2 ? a : b);
}
