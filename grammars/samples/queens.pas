program queens(input, output);
{ Reads n, and counts the ways to place n queens. The arrays' bounds are computed on entry. }
var n: integer;

function solutions(n: integer): integer;
var column: array [1..n] of Boolean;
    rising: array [2..2 * n] of Boolean;
    falling: array [1 - n..n - 1] of Boolean;
    found, i: integer;

  procedure mark(row, at: integer; taken: Boolean);
  begin
    column[at] := taken; rising[row + at] := taken; falling[row - at] := taken
  end;

  procedure fill(row: integer);
  var at: integer;
  begin
    if row > n then found := found + 1
    else
      for at := 1 to n do
        if not (column[at] or rising[row + at] or falling[row - at]) then
        begin
          mark(row, at, true); fill(row + 1); mark(row, at, false)
        end
  end;

begin
  for i := 1 to n do begin mark(1, i, false); mark(n, i, false) end;
  found := 0;
  fill(1);
  solutions := found
end;

begin
  read(n);
  writeln(n, ' queens can be placed in ', solutions(n), ' ways')
end.
