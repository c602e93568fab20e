read_or_unzip(path) = iferr(read(path), failure, read(Str(path, ".gz")), errname(failure) == "e_FILE");

\\ Prints a line for every step-th curve with a conductor from `from` to `to`: its label, its coefficients, and
\\ in JSON the rank, torsion and regulator. The tables hold only equations and generators.
list(folder, from, to, step) =
{ my(count = 0);
  for (thousand = from \ 1000, to \ 1000,
    foreach (read_or_unzip(Str(folder, "/ell", thousand)), row,
      if (row[1] < from || row[1] > to, next);
      foreach (row[^1], entry,
        if ((count++ - 1) % step, next);
        my([label, a, generators] = entry, E = ellinit(a));
        my(regulator = if (#generators, matdet(ellheightmatrix(E, generators)), 1));
        printf("%s\t%s\t[%d, %s, %.15f]\n", label, a, #generators, elltors(E)[2], regulator))));
}
