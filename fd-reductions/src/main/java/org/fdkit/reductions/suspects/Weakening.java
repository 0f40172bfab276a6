package org.fdkit.reductions.suspects;

import static com.google.common.base.Preconditions.checkArgument;

import org.fdkit.FailureDetector;
import org.fdkit.Guarantee;
import org.fdkit.Node;
import org.fdkit.Oracles;
import org.fdkit.reductions.support.DetectorClass;
import org.fdkit.reductions.support.Inputs;

/**
 * Relabels a detector with a class that its own implies.
 *
 * <p><b>Guarantee:</b> the class asked for, if it gives up strong for weak completeness, perpetual for eventual
 * accuracy, strong for weak accuracy, or a wider scope for a narrower one.
 *
 * <p><b>Assumption:</b> the input's.
 *
 * <p><b>Cost:</b> none.
 *
 * <p><b>Reference:</b> Chandra and Toueg, "Unreliable Failure Detectors for Reliable Distributed Systems", 1996.
 */
public final class Weakening {
    /** The id in the catalog, and in refusals. */
    public static final String ID = "weaken";

    private Weakening() {}

    /** Returns a view of the detector with the weaker class. */
    public static FailureDetector relabel(Node node, FailureDetector detector, Guarantee want) {
        Guarantee have = Inputs.declared(detector, ID, "Guarantee.eventuallyPerfect()");
        int n = node.hasFixedGroup() ? node.members().size() : Integer.MAX_VALUE;
        checkArgument(
                DetectorClass.of(have, ID, n).guarantee().implies(want),
                "%s cannot relabel %s as %s, which promises something that %s does not",
                ID,
                have.symbol(),
                want.symbol(),
                have.symbol());
        checkArgument(
                want.parameters().isEmpty() || want.k() <= n,
                "%s needs k <= n, but was asked for %s and n = %s",
                ID,
                want.symbol(),
                n);
        return Oracles.assume(detector, want.assuming(have.assumption()));
    }
}
