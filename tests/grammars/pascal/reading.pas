program reading(input, output);
var i, j, lines: integer; x: real; c: char;
begin
  read(i, x); readln(input, j); writeln(output, i:3, x:6:2, j:3);
  while not eof do
  begin
    while not eoln(input) do begin read(c); write(c:2) end;
    readln; lines := lines + 1; writeln('|')
  end;
  writeln(lines:1)
end.
