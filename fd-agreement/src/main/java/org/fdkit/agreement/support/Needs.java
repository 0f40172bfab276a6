package org.fdkit.agreement.support;

import static com.google.common.base.Preconditions.checkArgument;
import static java.util.Objects.requireNonNull;

import org.fdkit.Guarantee;
import org.fdkit.Oracle;
import org.fdkit.spi.Source;

/** Checks that an oracle is of the class that an algorithm needs. */
public final class Needs {
    private Needs() {}

    /** Tells whether the oracle declares this class or a stronger one. */
    public static boolean isMet(Oracle oracle, Guarantee needed) {
        return Source.guaranteeOf(requireNonNull(oracle, "oracle"))
                .filter(have -> have.implies(needed))
                .isPresent();
    }

    /**
     * For an oracle that only progress depends on, and which therefore need not declare anything.
     *
     * @throws IllegalArgumentException if it declares a class that does not imply the one needed
     */
    public static void forProgress(Oracle oracle, String algorithm, Guarantee needed) {
        Source.guaranteeOf(requireNonNull(oracle, "oracle"))
                .ifPresent(have -> checkArgument(
                        have.implies(needed),
                        "%s needs %s or stronger, but its input is %s",
                        algorithm,
                        needed.symbol(),
                        have.symbol()));
    }

    /**
     * For an oracle that safety depends on.
     *
     * @throws IllegalArgumentException unless it declares a class that implies the one needed
     */
    public static void forSafety(Oracle oracle, String algorithm, Guarantee needed) {
        checkArgument(
                Source.guaranteeOf(requireNonNull(oracle, "oracle")).isPresent(),
                "%s is safe only if its input is %s, but the input declares no class; declare one with"
                        + " Oracles.assume(oracle, guarantee)",
                algorithm,
                needed.symbol());
        forProgress(oracle, algorithm, needed);
    }
}
