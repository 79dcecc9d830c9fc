#include <stdarg.h>
#include <ctype.h>
char names[5][10], shared[40];
int top = -1;

void push(char *text) { strcpy(names[++top], text); }
char *pop(void) { return names[top--]; }
void fresh(char *out) { static int made; sprintf(out, "t%d", ++made); }
void twice(char *out) { fresh(out); strcat(out, "'"); }
char *joined(const char *a, const char *b) {
    char *both = (char *) malloc(strlen(a) + strlen(b) + 1);
    strcpy(both, a);
    return strcat(both, b);
}
void say(const char *form, ...) {
    va_list values;
    va_start(values, form);
    vprintf(form, values);
    va_end(values);
}

int refill(void) { strcpy(shared, "new"); return 1; }
char *next;
void add(char c) { if (next - shared < 5 && next < &shared[30]) *next++ = c; }
void fill(const char *text) {
    for (next = shared; *text; text++) add(toupper(*text));
    next -= 2;
    next[1] = '\0';
    printf("%s %s\n", shared, next);
}

void run(void) {
    char word[20] = "stressed", temp[4] = "t0", *empty = "", *rest;
    char line[] = "a,bc,,d";
    int i, n = 0;
    push("x"); push("y");
    printf("%s %s\n", pop(), pop());
    twice(shared); fresh(names[2]);
    printf("%s %s %s\n", shared, names[2], joined("a{", "}b"));
    for (i = 0; i < strlen(word) / 2; i++) {
        char kept = word[i];
        word[i] = word[strlen(word) - 1 - i];
        word[strlen(word) - 1 - i] = kept;
    }
    temp[1]++;
    printf("[%-10s] [%10s] [%.3s] %s\n", word, temp, word, word + 4);
    word[3] = '\0';
    puts(word);
    word[3] = '!';
    puts(word);
    if (empty) puts("an empty string is true");
    if (!*empty && !strcmp(empty, "") && strcmp("a", "b") < 0) puts("and empty");
    rest = strchr(word, '!');
    printf("%s %d %d\n", rest, (int) (rest - word), strchr(word, '?') == NULL);
    for (rest = strtok(line, ","); rest; rest = strtok(NULL, ",")) printf("<%s>", rest);
    puts(line);
    for (i = 0; i < 3; i++) n += sprintf(shared + n, "%d;", i * 50);
    snprintf(temp, sizeof temp, "%s", shared);
    strncpy(word, "abcdef", 2);
    say("%s %s %s %ld\n", shared, temp, word, 5L);
    printf("%s %d\n", shared, refill());
    fill("a long text");
    n && printf("then\n");
    sscanf("42", "%d", &n);
    printf("\"%d\"\t'\\' $1 @2 # \101\n", n);
}
