package org.fdkit.internal;

import static com.google.common.base.Preconditions.checkArgument;

import java.util.Collections;
import java.util.List;
import org.fdkit.Guarantee;

/** Reads the subscripts of ΠΣ_(x,y), Z_(s,k) and GZ, which say one thing in three ways. */
public final class QuorumBounds {
    private QuorumBounds() {}

    /**
     * Returns, for each entry of such an oracle, how many of its quorums may be disjoint; nothing for any other class.
     *
     * @throws IllegalArgumentException if the subscripts do not fit the class
     */
    public static List<Integer> of(Guarantee guarantee) {
        return switch (guarantee.classId()) {
            case "pi-sigma" -> Collections.nCopies(subscripts(guarantee, 2).get(1), guarantee.k());
            case "z-s-k" ->
                Collections.nCopies(
                        subscripts(guarantee, 2).get(0), guarantee.parameters().get(1));
            case "gz" ->
                subscripts(guarantee, Math.max(1, guarantee.parameters().size()));
            default -> List.of();
        };
    }

    /**
     * Returns the subscripts of a class.
     *
     * @throws IllegalArgumentException unless there are this many, all positive
     */
    public static List<Integer> subscripts(Guarantee guarantee, int count) {
        List<Integer> subscripts = guarantee.parameters();
        checkArgument(
                subscripts.size() == count && subscripts.stream().allMatch(value -> value >= 1),
                "class %s takes %s positive subscripts, but got %s",
                guarantee.classId(),
                count,
                subscripts);
        return subscripts;
    }
}
