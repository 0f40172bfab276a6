package org.fdkit.testkit.check;

import java.util.ArrayList;
import java.util.BitSet;
import java.util.List;
import java.util.Set;
import org.fdkit.ProcessId;
import org.fdkit.spi.Members;

/** The intersection property of Σ_k, after Bonnet and Raynal 2009. */
final class QuorumChecks {
    private QuorumChecks() {}

    static Verdict intersection(Trace trace, int k) {
        Members members = Members.of(trace.processes());
        // A superset of another quorum is disjoint from nothing that the other is not, so only minimal ones are kept.
        List<BitSet> minimal = new ArrayList<>();
        for (Span<Set<ProcessId>> span : trace.sets()) {
            if (span.value().isEmpty() && span.isFirst()) {
                continue;
            }
            BitSet quorum = members.ranksOf(span.value());
            if (quorum.isEmpty() || quorum.cardinality() < span.value().size()) {
                return Verdict.violated(trace, span, "the quorum " + span.value() + " is empty or names a stranger");
            }
            if (minimal.stream().anyMatch(earlier -> includes(quorum, earlier))) {
                continue;
            }
            minimal.removeIf(earlier -> includes(earlier, quorum));
            List<BitSet> packing = new ArrayList<>(List.of(quorum));
            if (extend(packing, disjointFrom(quorum, minimal), k + 1, members.size() - quorum.cardinality())) {
                return Verdict.violated(
                        trace,
                        span,
                        "intersection: the " + (k + 1) + " quorums "
                                + packing.stream().map(members::withRanks).toList() + " are pairwise disjoint");
            }
            minimal.add(quorum);
        }
        return Verdict.passed();
    }

    /** Searches depth first for candidates that bring the packing to the wanted size within the room left. */
    private static boolean extend(List<BitSet> packing, List<BitSet> candidates, int wanted, int room) {
        int missing = wanted - packing.size();
        if (missing == 0) {
            return true;
        }
        int smallest = candidates.stream().mapToInt(BitSet::cardinality).min().orElse(0);
        if (candidates.size() < missing || (long) missing * smallest > room) {
            return false;
        }
        for (int i = 0; i < candidates.size(); i++) {
            BitSet next = candidates.get(i);
            packing.add(next);
            List<BitSet> rest = disjointFrom(next, candidates.subList(i + 1, candidates.size()));
            if (extend(packing, rest, wanted, room - next.cardinality())) {
                return true;
            }
            packing.remove(packing.size() - 1);
        }
        return false;
    }

    private static List<BitSet> disjointFrom(BitSet quorum, List<BitSet> others) {
        return others.stream().filter(other -> !other.intersects(quorum)).toList();
    }

    private static boolean includes(BitSet larger, BitSet smaller) {
        BitSet rest = (BitSet) smaller.clone();
        rest.andNot(larger);
        return rest.isEmpty();
    }
}
