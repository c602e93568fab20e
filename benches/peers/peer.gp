\\ PARI's side of the benchmark.

\\ Records the milliseconds since the last lap, unless problem i ended in an error or the alarm.
lap(i, result) =
{ my(now = getwalltime());
  if(type(result) != "t_ERROR", times[i] = now - clock);
  clock = now;
}

\\ A zero and, for a conic, its parametrization. qfsolve factors the whole determinant, so it is first
\\ given the primes of a diagonal form's entries.
quadric(G) =
{ if(matisdiagonal(G), for(i = 1, #G, addprimes(factor(abs(G[i, i]))[, 1])));
  my(zero = qfsolve(G));
  if(#G == 3 && type(zero) == "t_COL", qfparam(G, zero));
  removeprimes(addprimes());
}

\\ As many independent points as the rank, on whichever 2-isogenous curve gives them first.
generators(a) =
{ my(E = ellinit(a), r = ellrank(E), upper = r[2], class);
  if(#r[4] < upper, class = [ellrankinit(ellinit(c)) | c <- ellisomat(E, 2, 1)[1]]);
  for(effort = 0, oo,
    for(i = 1, if(class, #class, 1),
      if(#r[4] == upper, return(r[4]));
      r = ellrank(class[i], effort);
      upper = min(upper, r[2])));
}

\\ The least solution of x^2 - d*y^2 = 1, as text.
pell(d) = my(u = quadunit(4*d)); Str(if(norm(u) < 0, u^2, u));
