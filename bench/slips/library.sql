-- A lending library.
CREATE TABLE books (
    id INTEGER NOT NULL PRIMARY KEY,
    title VARCHAR(80) NOT NULL,
    author VARCHAR(40),
    copies INTEGER DEFAULT 1
);
CREATE TABLE loans (book INTEGER, reader INTEGER, due DATE, PRIMARY KEY (book, reader));

INSERT INTO books (id, title, author) VALUES (1, 'Emma', 'Austen'), (2, 'Kim', 'Kipling');
INSERT INTO overdue SELECT book, reader FROM loans WHERE due <= '2020-01-31';
UPDATE books SET copies = copies + 1, author = 'unknown' WHERE author IS NULL;
DELETE FROM loans WHERE reader IN (3, 5, 8) AND book <> 2;

SELECT b.title, count(l.reader) AS readers
FROM books b
LEFT JOIN loans l ON l.book = b.id
WHERE b.copies >= 2 AND (b.author LIKE 'A%' OR b.id BETWEEN 10 AND 20)
GROUP BY b.title
HAVING count(*) >= 3
ORDER BY readers DESC, b.title
LIMIT 10;

select distinct author from books where id not in (select book from loans) order by author;
select title, case when copies <= 1 then 'rare' else 'common' end as supply
from books
where (copies + 1) * 2 > (select max(copies) from books);
