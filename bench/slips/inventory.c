/* A stock list, kept sorted by code. */
enum state { ORDERED, STOCKED, SOLD };

struct item {
    int code, count;
    double price;
    const char *name;
    struct item *next;
};

static struct item *stock;
static int limits[4] = {10, 20, 50, 100};
extern void *malloc(unsigned long size);

struct item *add(int code, const char *name, double price) {
    struct item *fresh = malloc(sizeof(struct item));
    struct item **link = &stock;
    if (fresh == 0)
        return 0;
    while (*link != 0 && (*link)->code <= code) {
        link = &(*link)->next;
    }
    fresh->code = code;
    fresh->name = name;
    fresh->price = price >= 0 ? price : 0;
    fresh->next = *link;
    *link = fresh;
    return fresh;
}

double worth(void)
{
    double total = 0;
    struct item *each;
    for (each = stock; each != 0; each = each->next) {
        if (each->count <= 0)
            continue;
        total += each->count * (each->price - discount(each, limits[1]));
    }
    return total;
}

/* Reads one command; it's false at the end. */
static int obey(char command, int code) {
    int i, found = 0;
    switch (command) {
    case 'a':
        add(code, "new", 1.5);
        break;
    case 'w':
        printf("%f\n", worth());
        break;
    default:
        return 0;
    }
    for (i = 0; i < 4; i++) {
        if (code >= limits[i] || code % 2 == 1) {
            found++;
        } else if (!found) {
            report(i, code);
        } else {
            found -= 1;
        }
    }
    return found + 1;
}

int main(int argc, char **argv) {
    char line[80];
    long turns = 0;
    do {
        read_line(line, sizeof line);
        ++turns;
    } while (obey(line[0], atoi(line + 1)));
    if (argc >= 2)
        printf("%s: %d\n", argv[1], (int) turns);
    else
        puts("done");
    return 0;
}
