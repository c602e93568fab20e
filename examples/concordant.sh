#!/bin/sh
# Table 1 and the four diagrams in section 5.2 of Knaf, Selder and Spindler, "An Algorithm to Find Rational
# Points on Elliptic Curves Related to the Concordant Form Problem", as CSV and SVG in the current directory.
#
#     sh examples/concordant.sh [SECONDS]
#
# A member that is not solved in SECONDS (default 10) is marked as unknown. A stopped run goes on where it was.
# Only the table's range is stated in the paper's text, so the other families also end near 613.
set -eu
seconds=${1:-10}

family() {
    conica problem "$2" --for "$3" --step "$4" --only-primes --time-limit "$seconds" \
        --format csv --output "$1.csv" --resume --plot "$1.svg" || [ $? -eq 3 ]
}

family table-1 "concordant -k k" k=5..613 8
family primes-7-mod-8 "concordant -k k" k=7..613 8
family twice-primes-7-mod-8 "concordant -2l 2l" l=7..307 8
family angle-120 "concordant k -3k" k=5..613 24
