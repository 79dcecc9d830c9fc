program tree(input, output);
{ Reads numbers up to a 0, keeps them in a search tree, and walks it twice. }
type link = ^node;
     node = record key: integer; left, right: link end;
var root: link;
    key, count, total: integer;

procedure insert(var at: link; new_key: integer);
begin
  if at = nil then
  begin
    new(at);
    with at^ do begin key := new_key; left := nil; right := nil end
  end
  else if new_key < at^.key then insert(at^.left, new_key)
  else insert(at^.right, new_key)
end;

procedure walk(at: link; procedure visit(key: integer));
begin
  if at <> nil then
  begin
    walk(at^.left, visit); visit(at^.key); walk(at^.right, visit)
  end
end;

procedure show(key: integer);
begin write(key:4) end;

procedure add(key: integer);
begin count := count + 1; total := total + key end;

begin
  root := nil; count := 0; total := 0;
  read(key);
  while key <> 0 do begin insert(root, key); read(key) end;
  walk(root, show); writeln;
  walk(root, add);
  if count > 0 then writeln('mean ', total / count:1:2)
end.
