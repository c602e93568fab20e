\\ PARI's side of the benchmark.

\\ A zero and, for a conic, its parametrization. qfsolve factors the whole determinant, so it is first
\\ given the primes of a diagonal form's entries.
quadric(G) =
{ if(matisdiagonal(G), for(i = 1, #G, addprimes(factor(abs(G[i, i]))[, 1])));
  my(zero = qfsolve(G));
  if(#G == 3 && type(zero) == "t_COL", qfparam(G, zero));
  removeprimes(addprimes());
}
