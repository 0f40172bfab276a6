package org.fdkit.detectors.registers;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.fdkit.detectors.Groups.ids;

import com.google.common.collect.Sets;
import java.util.ArrayList;
import java.util.BitSet;
import java.util.List;
import java.util.Random;
import java.util.Set;
import java.util.function.BiPredicate;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.fdkit.ProcessId;
import org.fdkit.spi.Adversary;
import org.fdkit.spi.Members;
import org.fdkit.testkit.Simulation;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class AdversaryTest {
    static final String EXAMPLE_1 = "exactly none or a,b or c,d or any 3 node";
    static final String EXAMPLE_2 = "exactly none or b or any 2 node";

    @ParameterizedTest
    @CsvSource(
            delimiter = '|',
            value = {
                "3 | exactly none or a or b,c | 1",
                "3 | exactly none or a | 0",
                "3 | exactly a or b,c | 0",
                "3 | exactly none or b,c | 0",
                "4 | exactly none or d or b,c or a,d or a,b or a,c,d or a,b,d or a,b,c | 1",
                "4 | " + EXAMPLE_1 + " | 2",
                "3 | " + EXAMPLE_2 + " | 1",
                "4 | rack = a,b / c,d; any 1 rack or any 1 node | 1",
                "6 | rack = a,b / c,d / e,f; any 1 rack and any 1 node | 2",
                "3 | a or b | 0",
                "3 | exactly any 1 node | 0",
                "3 | any 1 node | 1",
                "7 | any 4 node | 4",
                "1 | none | 0",
                "20 | any 9 node | 9",
            })
    void hasTheKnownPower(int n, String description, int power) {
        assertThat(parse(n, description).disagreementPower()).isEqualTo(power);
    }

    @Test
    void countsOfAllAdversariesByPowerAreTheKnownOnes() {
        assertThat(countByPower(3)).containsExactly(63, 63, 1);
        assertThat(countByPower(4)).containsExactly(3488, 25790, 3488, 1);
    }

    @Test
    void tableAndDominationAgreeWithTheDefinitions() {
        Random random = new Random(1);
        List<Adversary> sample = new ArrayList<>(all(3).toList());
        random.ints(150, 1, 1 << 15).forEach(bits -> sample.add(family(4, bits)));
        for (Adversary adversary : sample) {
            int n = adversary.processes().size();
            for (int k = 0; k < n; k++) {
                Adversary uniform = parse(n, "any " + k + " node");
                BiPredicate<Set<ProcessId>, Set<ProcessId>> table = adversary.domination(uniform);
                assertThat(adversary.dominates(uniform)).isEqualTo(k <= adversary.disagreementPower());
                for (Set<ProcessId> u : uniform.crashSets()) {
                    for (Set<ProcessId> a : adversary.crashSets()) {
                        assertThat(table.test(a, u)).isEqualTo(dominates(adversary, uniform, a, u));
                        // The k-anti-Ω detector reads the right side in place of the left.
                        assertThat(adversary.crashSets().stream()
                                        .anyMatch(larger -> larger.containsAll(a) && table.test(larger, u)))
                                .isEqualTo(adversary.agreementBound(Sets.union(a, u)) > k - u.size());
                    }
                }
            }
        }
    }

    @Test
    void firstExampleDominatesAnyTwoCrashes() {
        Adversary example = parse(4, EXAMPLE_1);
        var relation = example.domination(parse(4, "any 2 node"));

        assertThat(example.dominates(parse(4, "any 2 node"))).isTrue();
        assertThat(relation.test(ids(""), ids(""))).isTrue();
        assertThat(relation.test(ids("ab"), ids("b"))).isTrue();
        assertThat(relation.test(ids("abc"), ids("ac"))).isTrue();
    }

    @Test
    void secondExampleMatchesEveryChainYetDoesNotDominate() {
        Adversary example = parse(3, EXAMPLE_2);
        Adversary uniform = parse(3, "any 2 node");
        var relation = example.domination(uniform);

        assertThat(uniform.crashSets())
                .filteredOn(u -> example.crashSets().stream().noneMatch(a -> relation.test(a, u)))
                .containsExactly(ids(""), ids("a"), ids("c"));
    }

    @Test
    void uniformAdversaryLessAnyOneSetIsWeaker() {
        for (int k = 1; k < 4; k++) {
            Adversary uniform = parse(4, "any " + k + " node");
            for (Set<ProcessId> missing : uniform.crashSets()) {
                Adversary.Builder less = Adversary.builder(uniform.processes()).exactly();
                uniform.crashSets().stream().filter(set -> !set.equals(missing)).forEach(less::mayLose);
                assertThat(less.build().dominates(uniform)).isFalse();
            }
        }
    }

    @Test
    void builderAllowsAnyPartOfAFailureAndDrawsEach() {
        Adversary racks = Adversary.builder(Simulation.ids(4))
                .domain("rack", ids("ab"))
                .domain("rack", ids("cd"))
                .mayLose(1, "rack")
                .build();
        Random random = new Random(1);

        assertThat(racks).isEqualTo(parse(4, "a,b or c,d"));
        assertThat(Stream.generate(() -> racks.draw(random)).limit(200).distinct())
                .containsExactlyInAnyOrder(ids(""), ids("a"), ids("b"), ids("c"), ids("d"), ids("ab"), ids("cd"));
    }

    @ParameterizedTest
    @CsvSource(
            delimiter = '|',
            value = {
                "3 | any 3 node | must leave some process alive",
                "3 | any 4 node | cannot lose 4 domains",
                "3 | any 1 rack | no domain of kind \"rack\"",
                "3 | any one node | cannot read \"any one node\"",
                "3 | a,z | z is not one of the processes",
                "3 | rack = a,b | must end with what may fail",
                "3 | rack a,b; none | does not declare domains",
                "3 | node = a,b; none | built in",
                "25 | none | 1 to 24 processes, not 25",
            })
    void refusesABadDescription(int n, String description, String cause) {
        assertThatThrownBy(() -> parse(n, description))
                .isInstanceOf(IllegalArgumentException.class)
                .hasMessageContaining(cause);
    }

    static Adversary parse(int n, String description) {
        return Adversary.parse(Simulation.ids(n), description);
    }

    static Stream<Adversary> all(int n) {
        return IntStream.range(1, 1 << ((1 << n) - 1)).mapToObj(bits -> family(n, bits));
    }

    private static Adversary family(int n, int bits) {
        Members members = Members.of(Simulation.ids(n));
        Adversary.Builder builder = Adversary.builder(members.list()).exactly();
        BitSet.valueOf(new long[] {bits}).stream()
                .forEach(mask -> builder.mayLose(members.withRanks(BitSet.valueOf(new long[] {mask}))));
        return builder.build();
    }

    private static int[] countByPower(int n) {
        int[] counts = new int[n];
        all(n).forEach(adversary -> counts[adversary.disagreementPower()]++);
        return counts;
    }

    private static boolean dominates(Adversary mine, Adversary theirs, Set<ProcessId> a, Set<ProcessId> b) {
        return a.containsAll(b)
                && theirs.crashSets().stream()
                        .filter(largerB -> largerB.containsAll(b) && largerB.size() > b.size())
                        .allMatch(largerB -> mine.crashSets().stream()
                                .anyMatch(largerA ->
                                        largerA.containsAll(a) && dominates(mine, theirs, largerA, largerB)));
    }
}
