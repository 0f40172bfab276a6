package org.fdkit.reductions.plan;

import java.util.List;
import java.util.SortedSet;
import java.util.TreeSet;
import java.util.stream.IntStream;
import org.fdkit.Guarantee;

/**
 * The values to try for a parameter: all of a short range, and of a long one those that the question suggests. Trying
 * all would take minutes in a large group, since entries have up to three such parameters.
 */
final class Subscripts {
    private static final int LONGEST_FULL_RANGE = 16;

    private final SortedSet<Integer> landmarks = new TreeSet<>();

    Subscripts(int n, int crashes, List<Guarantee> mentioned) {
        landmarks.addAll(List.of(1, 2, crashes, crashes + 1, n - 1, n));
        mentioned.stream()
                .flatMap(guarantee -> guarantee.parameters().stream())
                .forEach(k -> landmarks.addAll(List.of(k, n - k + 1)));
    }

    /** Returns values in rising order, both bounds included. */
    IntStream between(int min, int max) {
        if ((long) max - min <= LONGEST_FULL_RANGE) {
            return IntStream.rangeClosed(min, max);
        }
        return IntStream.concat(IntStream.of(min, max), landmarks.stream().mapToInt(Integer::intValue))
                .filter(value -> min <= value && value <= max)
                .distinct()
                .sorted();
    }
}
