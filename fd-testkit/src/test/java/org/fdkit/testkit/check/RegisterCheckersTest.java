package org.fdkit.testkit.check;

import static java.time.Duration.ofSeconds;
import static org.assertj.core.api.Assertions.assertThat;
import static org.fdkit.testkit.check.Verdict.Kind.NOT_CONVERGED;
import static org.fdkit.testkit.check.Verdict.Kind.PASSED;
import static org.fdkit.testkit.check.Verdict.Kind.VIOLATED;

import com.google.common.collect.ImmutableSet;
import java.util.Collections;
import java.util.OptionalInt;
import java.util.Set;
import java.util.function.BiFunction;
import java.util.function.IntFunction;
import org.fdkit.Guarantee;
import org.fdkit.ProcessId;
import org.fdkit.output.CrashReport;
import org.fdkit.output.PartitionedLeader;
import org.fdkit.output.PartitionedQuorum;
import org.fdkit.output.PartitionedUpsilon;
import org.fdkit.output.SubsetLeader;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class RegisterCheckersTest {
    private static final int SECONDS = 20;

    /** Gives a process's answer in each second. */
    private interface Answers extends BiFunction<Character, Integer, Object> {}

    @Test
    void antiOmegaMustSpareACorrectProcess() {
        assertThat(verdict("k-anti-omega:2", "abc", "", (p, t) -> cycle(t, "a", "b")))
                .isEqualTo(PASSED);
        assertThat(verdict("k-anti-omega:2", "abc", "", (p, t) -> cycle(t, "a", "b", "c")))
                .isEqualTo(NOT_CONVERGED);
        assertThat(verdict("k-anti-omega:2", "abc", "c", (p, t) -> cycle(t, "a", "b")))
                .isEqualTo(NOT_CONVERGED);
        assertThat(verdict("k-anti-omega:2", "abc", "", (p, t) -> set(t == 0 ? "ab" : "a")))
                .isEqualTo(VIOLATED);
    }

    @Test
    void upsilonMustSettleOnAnythingButTheCorrectSet() {
        assertThat(verdict("upsilon", "abc", "c", (p, t) -> set("ac"))).isEqualTo(PASSED);
        assertThat(verdict("upsilon", "abc", "c", (p, t) -> set("c"))).isEqualTo(PASSED);
        assertThat(verdict("upsilon", "abc", "c", (p, t) -> set("ab"))).isEqualTo(NOT_CONVERGED);
        assertThat(verdict("upsilon", "abc", "c", (p, t) -> set(""))).isEqualTo(NOT_CONVERGED);
        assertThat(verdict("upsilon", "abc", "c", (p, t) -> cycle(t, "a", "c"))).isEqualTo(NOT_CONVERGED);
    }

    @Test
    void piOmegaNeedsOneLiveComponentAndABudgetThatNeverMoves() {
        assertThat(piOmega((p, t) -> leader(p, p == 'a' || (p > 'b' && t % 2 == 0), 1)))
                .isEqualTo(PASSED);
        assertThat(piOmega((p, t) -> leader(p, p == 'a', p == 'c' && t == 0 ? 2 : 1)))
                .isEqualTo(VIOLATED);
        assertThat(piOmega((p, t) -> leader(p, p <= 'b', 1))).isEqualTo(NOT_CONVERGED);
        assertThat(piOmega((p, t) -> leader(p == 'b' && t == 0 ? 'c' : p, p == 'a', 1)))
                .isEqualTo(VIOLATED);
        assertThat(piOmega((p, t) ->
                        p == 'd' ? new PartitionedLeader(false, 1, OptionalInt.empty()) : leader(p, p == 'a', 1)))
                .isEqualTo(NOT_CONVERGED);
    }

    @Test
    void processThatCrashedWithoutAComponentJoinsTheLargest() {
        IntFunction<Answers> showing = bound ->
                (p, t) -> p == 'c' ? new PartitionedLeader(true, bound, OptionalInt.empty()) : leader(p, p == 'a', 1);

        assertThat(verdict("pi-omega-k:2", "abcd", "c", showing.apply(1))).isEqualTo(PASSED);
        assertThat(verdict("pi-omega-k:2", "abcd", "c", showing.apply(2))).isEqualTo(VIOLATED);
    }

    @ParameterizedTest
    @CsvSource({"a, 0, PASSED", "ab, 2, NOT_CONVERGED", "'', 2, PASSED", "'', 1, NOT_CONVERGED", "a, 3, VIOLATED"})
    void piOmegaUpsilonMayBeEmptyOnlyWithinItsBound(String named, int bound, Verdict.Kind expected) {
        Answers answers = (p, t) -> new PartitionedUpsilon(set(named), bound, OptionalInt.of(0));

        assertThat(verdict("pi-omega-upsilon-k:2", "ab", "", answers)).isEqualTo(expected);
    }

    @Test
    void partitionedQuorumsNeedIntersectOnlyWithinAGroup() {
        Answers groups =
                (p, t) -> new PartitionedQuorum(p == 'a' || p == 'd', 1, p < 'd' ? cycle(t, "ab", "bc") : set("de"));
        Answers split = (p, t) -> p == 'a' && t == 1 ? new PartitionedQuorum(true, 1, set("a")) : groups.apply(p, t);

        assertThat(verdict("partitioned-pi-k:2", "abcdef", "", groups)).isEqualTo(PASSED);
        assertThat(verdict("partitioned-pi-k:2", "abcdef", "def", groups)).isEqualTo(PASSED);
        assertThat(verdict("partitioned-pi-k:2", "abcdef", "be", groups)).isEqualTo(NOT_CONVERGED);
        assertThat(verdict("partitioned-pi-k:2", "abcdef", "", split)).isEqualTo(VIOLATED);
        assertThat(verdict("partitioned-pi-k:1", "abcdef", "", groups)).isEqualTo(VIOLATED);
    }

    @Test
    void qpOwesTheCrashOfWhoeverWasTrustedAndIsNeverWrong() {
        assertThat(qp((p, t) -> report("ab", ""))).isEqualTo(PASSED);
        assertThat(qp((p, t) -> report(p == 'c' ? "abc" : "ab", ""))).isEqualTo(NOT_CONVERGED);
        assertThat(qp((p, t) -> report("ab", t >= 1 ? "c" : ""))).isEqualTo(VIOLATED);
        assertThat(qp((p, t) -> report(t == 1 ? "a" : "ab", ""))).isEqualTo(VIOLATED);
        assertThat(qp((p, t) -> report("ab", t == 4 ? "c" : ""))).isEqualTo(VIOLATED);
    }

    @Test
    void qpMayFirstTrustAProcessAfterItsCrash() {
        assertThat(qp((p, t) -> t < 5 ? report("ab", "") : t < 7 ? report("abc", "") : report("ab", "c")))
                .isEqualTo(PASSED);
    }

    @Test
    void omegaStarOwesEachSetOneOfItsCorrectMembers() {
        SubsetLeader highest = Collections::max;
        SubsetLeader lowest = Collections::min;
        SubsetLeader outsider = candidates -> ProcessId.of("a");

        assertThat(verdict("omega-star", "abc", "a", (p, t) -> highest)).isEqualTo(PASSED);
        assertThat(verdict("omega-star", "abc", "a", (p, t) -> lowest)).isEqualTo(NOT_CONVERGED);
        assertThat(verdict("omega-star", "abc", "", (p, t) -> p == 'a' ? lowest : highest))
                .isEqualTo(NOT_CONVERGED);
        assertThat(verdict("omega-star", "abc", "a", (p, t) -> t == 0 ? outsider : highest))
                .isEqualTo(VIOLATED);
    }

    private static Verdict.Kind piOmega(Answers answers) {
        return verdict("pi-omega-k:2", "abcd", "", answers);
    }

    private static Verdict.Kind qp(Answers answers) {
        return verdict("qp", "abc", "c", answers);
    }

    /** The faulty crash after three seconds. */
    private static Verdict.Kind verdict(String classKey, String processes, String faulty, Answers answers) {
        TraceBuilder trace = Trace.builder().start(set(processes).toArray(ProcessId[]::new));
        for (int second = 0; second < SECONDS; second++) {
            trace.at(ofSeconds(second));
            for (ProcessId id : set(processes)) {
                if (second < 3 || !faulty.contains(id.name())) {
                    trace.output(id, answers.apply(id.name().charAt(0), second));
                } else if (second == 3) {
                    trace.crash(id);
                }
            }
        }
        return Checkers.of(Guarantee.parse(classKey))
                .check(trace.at(ofSeconds(SECONDS)).build())
                .kind();
    }

    private static PartitionedLeader leader(char process, boolean leads, int bound) {
        return new PartitionedLeader(leads, bound, OptionalInt.of(process <= 'b' ? 0 : 1));
    }

    private static CrashReport report(String trusted, String crashed) {
        return new CrashReport(set(trusted), set(crashed));
    }

    private static Set<ProcessId> cycle(int second, String... sets) {
        return set(sets[second % sets.length]);
    }

    private static Set<ProcessId> set(String letters) {
        return ImmutableSet.copyOf(letters.chars()
                .mapToObj(letter -> ProcessId.of(Character.toString(letter)))
                .iterator());
    }
}
