package org.fdkit.reductions.kset;

import java.util.Collections;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.stream.IntStream;
import org.fdkit.Guarantee;
import org.fdkit.internal.QuorumBounds;
import org.fdkit.reductions.plan.Separations;
import org.fdkit.reductions.support.Inputs;

/** The oracle classes of set agreement, and which of them an oracle meets as it is. */
final class Classes {
    static final String OMEGA = "omega-k";
    static final String WEAK_OMEGA = "weak-omega-k";
    static final String VECTOR_OMEGA = "vector-omega-k";
    static final String ANTI_OMEGA = "anti-omega";
    static final String LK = "lk";
    static final String EVENTUAL_LK = "eventual-lk";
    static final String SIGMA = "sigma-k";
    static final String SIGMA_PLUS = "sigma-k-plus";
    static final String PI = "pi-k";
    static final String BOX_PI = "box-pi-k";
    static final String VSIGMA = "vsigma-s";
    static final String ZQ = "zq";
    static final String PI_SIGMA = "pi-sigma";
    static final String Z = "z-s-k";
    static final String GZ = "gz";

    /** What each class also is, with the same bounds or looser ones. */
    private static final Map<String, Set<String>> WEAKER = Map.of(
            SIGMA_PLUS, Set.of(SIGMA_PLUS, SIGMA),
            BOX_PI, Set.of(BOX_PI, PI, SIGMA),
            PI, Set.of(PI, SIGMA),
            VSIGMA, Set.of(VSIGMA, ZQ),
            ZQ, Set.of(VSIGMA, ZQ),
            PI_SIGMA, Set.of(PI_SIGMA, Z, GZ),
            Z, Set.of(Z, GZ),
            GZ, Set.of(Z, GZ));

    private static final Set<String> FROM_EVENTUALLY_PERFECT =
            Set.of(OMEGA, WEAK_OMEGA, VECTOR_OMEGA, ANTI_OMEGA, EVENTUAL_LK);

    private Classes() {}

    /** Returns the result that rules out building one class from the other in a group of n, if one is known. */
    static Optional<String> separation(Guarantee have, Guarantee want, int n) {
        return Separations.between(canonical(Inputs.bare(have)), canonical(Inputs.bare(want)), n, Classes::gives);
    }

    /** Extends {@link #isA} by the few reductions through which a result reaches the other classes of this family. */
    private static boolean gives(Guarantee from, Guarantee to) {
        return isA(from, to)
                || switch (from.classId()) {
                    case "eventually-perfect" -> FROM_EVENTUALLY_PERFECT.contains(to.classId());
                    case SIGMA_PLUS -> isA(Guarantee.loneliness(bounds(from).get(0)), to);
                    case LK -> isA(Guarantee.of(BOX_PI, from.k()), to);
                    case PI_SIGMA ->
                        to.classId().equals(PI_SIGMA) && from.parameters().get(1) == 1 && from.k() == to.k();
                    default -> false;
                };
    }

    /** Extends {@link Guarantee#implies} to the classes that have no factory there. */
    static boolean isA(Guarantee stronger, Guarantee weaker) {
        Guarantee have = canonical(stronger);
        Guarantee want = canonical(weaker);
        if (have.implies(want)) {
            return true;
        }
        if (have.classId().equals(OMEGA) && want.classId().equals(WEAK_OMEGA)) {
            return have.parameters().equals(want.parameters());
        }
        if (!WEAKER.getOrDefault(have.classId(), Set.of()).contains(want.classId())) {
            return false;
        }
        List<Integer> tight = bounds(have);
        List<Integer> loose = bounds(want);
        return tight.size() == loose.size()
                && IntStream.range(0, tight.size()).allMatch(place -> tight.get(place) <= loose.get(place));
    }

    /** Returns the class under its name with a subscript: Ω and Ω̄_1 are Ω_1, and Σ is Σ_1. */
    static Guarantee canonical(Guarantee guarantee) {
        return switch (guarantee.key()) {
            case "omega", WEAK_OMEGA + ":1" -> Guarantee.omega(1);
            case "sigma" -> Guarantee.sigma(1);
            default -> guarantee;
        };
    }

    /** Returns, for each entry of a quorum class, how many of its quorums may be disjoint. */
    static List<Integer> bounds(Guarantee guarantee) {
        return switch (guarantee.classId()) {
            case PI_SIGMA, Z, GZ -> QuorumBounds.of(guarantee);
            case VSIGMA ->
                Collections.nCopies(QuorumBounds.subscripts(guarantee, 1).get(0), 1);
            case ZQ ->
                Collections.nCopies(
                        QuorumBounds.subscripts(guarantee, 2).get(0),
                        guarantee.parameters().get(1));
            default -> QuorumBounds.subscripts(canonical(guarantee), 1);
        };
    }
}
