#include <stdio.h>
#include <string.h>
#include "table.h"
static struct { char op[4], parts[3][16]; } quads[50];
int count;
void newtemp(char *name) { static int made; sprintf(name, "t%d", made++); }
void add(char *op, char *left, char *right, char *result) {
    strcpy(quads[count].op, op);
    strcpy(quads[count].parts[0], left);
    strcpy(quads[count].parts[1], right);
    strcpy(quads[count++].parts[2], result);
}
void show(int first) {
    for (int i = first; i < count; i++)
        printf("%2d %-3s %s %s %s\n", i, quads[i].op, quads[i].parts[0], quads[i].parts[1], quads[i].parts[2]);
}
