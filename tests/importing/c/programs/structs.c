typedef struct node { char name[8]; int kind; struct node *left, *right; } Node;
struct pair { int items[2]; struct { int x, y; } at; };
struct word { const char *text; int code; } words[] = {{"if", 1}, {"do", 2}, {NULL, 0}};
typedef struct { int type; union { int whole; double real; } as; } Value;

Node *make(const char *name, Node *left, Node *right) {
    Node *node = malloc(sizeof(Node));
    if (node == NULL) exit(1);
    strcpy(node->name, name);
    node->left = left;
    node->right = right;
    return node;
}
void insert(Node **tree, const char *name) {
    if (!*tree) *tree = make(name, NULL, NULL);
    else if (strcmp(name, (*tree)->name) < 0) insert(&(*tree)->left, name);
    else insert(&(*tree)->right, name);
}
void show(Node *tree) {
    if (!tree) return;
    show(tree->left);
    printf("%s ", tree->name);
    show(tree->right);
    free(tree);
}
struct pair moved(struct pair p) { p.at.x++; p.items[0] = 9; return p; }
int add(int a, int b) { return a + b; }

void run(void) {
    Node *root = NULL;
    struct pair one = {{1, 2}, {3, 4}}, other, *where = &other;
    struct word *many = (struct word *) malloc(2 * sizeof(struct word));
    int *numbers = calloc(2, sizeof(int)), grid[2][3] = {{0}}, (*operation)(int, int) = add;
    Value value = {.type = 1};
    insert(&root, "m"); insert(&root, "z"); insert(&root, "a");
    show(root);
    other = moved(one);
    printf("%d %d %d %d\n", one.at.x, one.items[0], where->at.x, where->items[0]);
    for (int i = 0; words[i].text; i++) many[i] = words[i];
    many[0].code = 7;
    numbers[1] = 5;
    numbers = realloc(numbers, 4 * sizeof *numbers);
    numbers[3] = grid[1][2] = 6;
    value.as.real = 2;
    printf("%d %s %d %d %d\n", words[0].code, many[1].text, numbers[1], numbers[3], grid[0][2]);
    printf("%.1f %d\n", value.as.real, operation(2, 3));
    for (struct word *each = words; each < &words[2]; each++) puts(each->text);
    memset(&one, 0, sizeof one);
    printf("%d\n", one.at.y);
}
