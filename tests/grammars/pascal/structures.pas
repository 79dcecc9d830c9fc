program structures(input, output);
type name = packed array [1..5] of char;
     day = (mon, tue, wed);
     point = record x, y: real end;
     link = ^item;
     item = record
       title: name; at: point; next: link;
       case heavy: Boolean of true: (weight: integer); false: (colour: char; shade: 1..3)
     end;
     grid = array [-1..1, day] of integer;
var g, h: grid; rows: array ['a'..'b'] of array [Boolean] of point;
    n, m: name; head, p: link; copy: item; i: integer; d: day; zeros: array [1..11] of item;
procedure spoil(g: grid; var h: grid; n: name);
begin g[0, tue] := 0; h[0][tue] := g[1, wed]; n[1] := '*'; write(n) end;
function first: link;
begin first := head end;
begin
  for i := -1 to 1 do for d := mon to wed do g[i, d] := 10 * i + ord(d);
  h := g; h[-1] := g[1]; spoil(g, h, 'hello');
  for i := -1 to 1 do for d := mon to wed do write(g[i, d]:4, h[i][d]:4); writeln;
  rows['b', true].y := 2.5; rows['a'] := rows['b']; writeln(rows['a'][true].y:4:1, rows['a', false].x:4:1);
  n := 'pears'; m := n; m[1] := 'b';
  writeln(n, m:7, n:3, n > m:5, n = 'pears':5, 'apple' <= m:5, 'text':6);
  writeln(head = nil:5, zeros[11].next = nil:5, zeros[7].at.y:4:1, zeros[10].heavy:6);
  for i := 1 to 3 do
  begin
    new(p);
    with p^, at do
    begin title := n; title[5] := chr(48 + i); x := i; y := x / 2; next := head; heavy := true; weight := i end;
    head := p
  end;
  copy := head^.next^; head^.next^.at.x := 0; writeln(copy.title, copy.at.x:4:1, first^.weight:2);
  p := head;
  while (p <> nil) and (p^.weight > 0) do begin write(p^.title:6, p^.at.y:4:1); p := p^.next end;
  dispose(head); writeln
end.
