#ifndef TABLE_H
#define TABLE_H
extern int count;
void newtemp(char *name);
void add(char *op, char *left, char *right, char *result);
void show(int first);
#endif
