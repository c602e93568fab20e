{answer = Map(Mat([
  "input", "a4,a6,Remarks";
  "status", "error";
  "command", "weierstrass";
  "error", "line 1: column 7: unexpected word 'Remarks': a name is one letter with optional digits, and a comment begins with #";
  "line", 1;
  "column", 7]));}

{answer = Map(Mat([
  "input", "-1,0,n = 1";
  "status", "error";
  "command", "weierstrass";
  "error", "line 2: column 3: expected an operator or the end, found ','";
  "line", 2;
  "column", 3]));}

{answer = Map(Mat([
  "input", "-4,0,n = 2";
  "status", "error";
  "command", "weierstrass";
  "error", "line 3: column 3: expected an operator or the end, found ','";
  "line", 3;
  "column", 3]));}

{answer = Map(Mat([
  "input", "-9,0,n = 3";
  "status", "error";
  "command", "weierstrass";
  "error", "line 4: column 3: expected an operator or the end, found ','";
  "line", 4;
  "column", 3]));}

{answer = Map(Mat([
  "input", "-16,0,n = 4";
  "status", "error";
  "command", "weierstrass";
  "error", "line 5: column 4: expected an operator or the end, 