package org.fdkit.spi;

import static com.google.common.base.Preconditions.checkArgument;

import com.google.common.collect.Lists;
import com.google.common.primitives.Ints;
import java.util.Arrays;
import java.util.BitSet;
import java.util.Collection;
import java.util.Collections;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.Set;
import java.util.TreeMap;
import java.util.TreeSet;
import java.util.function.BiPredicate;
import org.fdkit.ProcessId;
import org.jspecify.annotations.Nullable;

/**
 * A failure model: the sets of processes that may crash in one run. Immutable.
 *
 * <pre>{@code
 * Adversary racks = Adversary.builder(List.of(a, b, c, d))
 *         .domain("rack", List.of(a, b))
 *         .domain("rack", List.of(c, d))
 *         .mayLose(1, "rack")
 *         .mayLose(1, Adversary.NODE)
 *         .build();
 * racks.disagreementPower(); // 1: registers alone solve 2-set agreement, but not consensus
 * }</pre>
 *
 * <p><b>Cost:</b> O(n 2^n) time and 2^n bytes, when it is built.
 *
 * <p><b>Reference:</b> Delporte-Gallet, Fauconnier, Guerraoui and Tielmann, 2011, The disagreement power of an
 * adversary. The table is after Gafni and Kuznetsov, 2010, Turning Adversaries into Friends.
 */
public final class Adversary {
    /** The kind of domain that needs no declaring: each process is one. */
    public static final String NODE = "node";

    /** The most processes that an adversary can have. */
    public static final int MAX_PROCESSES = 24;

    /** The most processes for which {@link #domination} is computed. */
    public static final int MAX_PROCESSES_FOR_DOMINATION = 12;

    private final Members members;
    private final BitSet family;
    private final int[] masks;
    private final byte[] bounds;

    private Adversary(Members members, BitSet family) {
        this.members = members;
        this.family = family;
        masks = family.stream().toArray();
        bounds = Families.agreementBounds(family, members.size());
    }

    /**
     * Starts to describe the failures of these processes.
     *
     * @throws IllegalArgumentException unless there are 1 to {@link #MAX_PROCESSES}
     */
    public static Builder builder(Collection<ProcessId> processes) {
        return new Builder(Members.of(processes));
    }

    /**
     * Reads a description such as {@code rack = a,b / c,d; any 1 rack or any 1 node}.
     *
     * <p>Statements are separated by {@code ;}. All but the last declare the domains of one kind. The last lists
     * alternatives with {@code or}. Each is {@code none}, some ids such as {@code a,c}, or terms such as {@code any 2
     * node} joined by {@code and}. A leading {@code exactly} means {@link Builder#exactly}.
     *
     * @throws IllegalArgumentException naming what cannot be read, or what the builder refuses
     */
    public static Adversary parse(Collection<ProcessId> processes, String description) {
        return AdversaryText.read(builder(processes), description);
    }

    /** Returns all the processes, in id order. */
    public Set<ProcessId> processes() {
        return members.set();
    }

    /** Returns a view of the sets that may crash, ordered as binary numbers whose lowest bit is the lowest id. */
    public List<Set<ProcessId>> crashSets() {
        return Collections.unmodifiableList(Lists.transform(Ints.asList(masks), this::set));
    }

    /** Tells whether exactly these processes may crash. */
    public boolean permits(Set<ProcessId> crashed) {
        return family.get(mask(members, crashed));
    }

    /** Returns the most processes that may crash in one run. */
    public int mostCrashes() {
        return Arrays.stream(masks).map(Integer::bitCount).max().orElseThrow();
    }

    /** Returns one of the sets that may crash, each as likely as any other. */
    public Set<ProcessId> draw(Random random) {
        return set(masks[random.nextInt(masks.length)]);
    }

    /**
     * Returns the largest k for which registers alone cannot solve k-set agreement against this adversary, from 0 to n -
     * 1. For colorless tasks it is as strong as one that crashes any k processes.
     */
    public int disagreementPower() {
        return bounds[0] - 1;
    }

    /**
     * Returns the least k for which registers alone solve k-set agreement once these processes are known to have
     * crashed; zero if no permitted set holds them all.
     */
    public int agreementBound(Set<ProcessId> crashed) {
        return bounds[mask(members, crashed)];
    }

    /**
     * Tells whether each set of the other adversary is dominated by one of this. Any colorless task that can be solved
     * against this one can then be solved against the other.
     *
     * @throws IllegalArgumentException as {@link #domination} does
     */
    public boolean dominates(Adversary other) {
        return table(other).values().stream().noneMatch(BitSet::isEmpty);
    }

    /**
     * Returns the relation "a dominates b" between this adversary's sets and the other's: a holds b, and each larger set
     * of the other that holds b is dominated by a set of this one that holds a.
     *
     * @throws IllegalArgumentException if the processes differ, or exceed {@link #MAX_PROCESSES_FOR_DOMINATION}
     */
    public BiPredicate<Set<ProcessId>, Set<ProcessId>> domination(Adversary other) {
        Map<Integer, BitSet> table = table(other);
        return (mine, theirs) ->
                table.getOrDefault(mask(members, theirs), new BitSet()).get(mask(members, mine));
    }

    @Override
    public boolean equals(@Nullable Object other) {
        return other instanceof Adversary adversary
                && members.equals(adversary.members)
                && family.equals(adversary.family);
    }

    /** Returns a hash that is the same in every JVM. */
    @Override
    public int hashCode() {
        return 31 * members.hashCode() + family.hashCode();
    }

    @Override
    public String toString() {
        return masks.length + " crash sets of " + members + ", disagreement power " + disagreementPower();
    }

    private Map<Integer, BitSet> table(Adversary other) {
        checkArgument(
                members.equals(other.members),
                "adversaries can be compared only over the same processes, not %s and %s",
                members,
                other.members);
        checkArgument(
                members.size() <= MAX_PROCESSES_FOR_DOMINATION,
                "domination is computed for at most %s processes, not %s",
                MAX_PROCESSES_FOR_DOMINATION,
                members.size());
        return Families.dominators(family, other.family, members.size());
    }

    private Set<ProcessId> set(int mask) {
        return members.withRanks(BitSet.valueOf(new long[] {mask}));
    }

    private static int mask(Members members, Collection<ProcessId> ids) {
        int mask = 0;
        for (ProcessId id : ids) {
            checkArgument(members.contains(id), "%s is not one of the processes %s", id, members);
            mask |= 1 << members.rank(id);
        }
        return mask;
    }

    /** Collects failure domains, and then the alternative ways in which they may fail. */
    public static final class Builder {
        private final Members members;
        private final Map<String, Set<Integer>> domains = new TreeMap<>();
        private final BitSet family = new BitSet();
        private boolean exact;

        private Builder(Members members) {
            checkArgument(
                    1 <= members.size() && members.size() <= MAX_PROCESSES,
                    "an adversary needs 1 to %s processes, not %s: its table has an entry for each subset",
                    MAX_PROCESSES,
                    members.size());
            this.members = members;
            members.list().forEach(id -> add(NODE, List.of(id)));
        }

        /** Declares one domain of a kind, such as a rack: processes that can fail together. Domains may overlap. */
        public Builder domain(String kind, Collection<ProcessId> processes) {
            checkArgument(!kind.equals(NODE), "the kind %s is built in; choose another name", NODE);
            checkArgument(!processes.isEmpty(), "a domain of kind %s is empty", Text.quote(kind));
            return add(kind, processes);
        }

        /** Adds the alternative that any {@code count} of the domains declared so far of one kind fail. */
        public Builder mayLose(int count, String kind) {
            return mayLose(Map.of(kind, count));
        }

        /** Adds the alternative that so many domains of each kind fail in one run, such as one rack and one node. */
        public Builder mayLose(Map<String, Integer> countsByKind) {
            BitSet lost = Families.of(0);
            for (Map.Entry<String, Integer> term : new TreeMap<>(countsByKind).entrySet()) {
                Set<Integer> choices = domains.get(term.getKey());
                if (choices == null) {
                    throw new IllegalArgumentException("no domain of kind " + Text.quote(term.getKey())
                            + " is declared; the kinds are " + domains.keySet());
                }
                checkArgument(
                        0 <= term.getValue() && term.getValue() <= choices.size(),
                        "cannot lose %s domains of kind %s, of which there are %s",
                        term.getValue(),
                        Text.quote(term.getKey()),
                        choices.size());
                lost = Families.joinedWithAny(lost, term.getValue(), choices);
            }
            family.or(lost);
            return this;
        }

        /** Adds the alternative that these processes fail. */
        public Builder mayLose(Collection<ProcessId> processes) {
            family.set(mask(members, processes));
            return this;
        }

        /**
         * Promises that one of the alternatives happens in full. Otherwise any part of one may, or nothing, as in a real
         * system. A promised crash is information, and so can lower the disagreement power.
         */
        public Builder exactly() {
            exact = true;
            return this;
        }

        /**
         * Returns the adversary.
         *
         * @throws IllegalArgumentException if there is no alternative, or one that leaves no process alive
         */
        public Adversary build() {
            checkArgument(!family.isEmpty(), "an adversary needs at least one way to fail, even if it is none");
            checkArgument(
                    !family.get((1 << members.size()) - 1),
                    "all of %s may fail in one run; an adversary must leave some process alive",
                    members);
            return new Adversary(
                    members, exact ? (BitSet) family.clone() : Families.withSubsets(family, members.size()));
        }

        private Builder add(String kind, Collection<ProcessId> processes) {
            int mask = mask(members, processes);
            domains.computeIfAbsent(kind, name -> new TreeSet<>()).add(mask);
            return this;
        }
    }
}
