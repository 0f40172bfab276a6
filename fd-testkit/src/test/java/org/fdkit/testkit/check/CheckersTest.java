package org.fdkit.testkit.check;

import static java.time.Duration.ofSeconds;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.fdkit.testkit.check.Traces.A;
import static org.fdkit.testkit.check.Traces.B;
import static org.fdkit.testkit.check.Traces.C;

import com.google.common.collect.Sets;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Random;
import java.util.Set;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import org.fdkit.Guarantee;
import org.fdkit.ProcessId;
import org.fdkit.testkit.Simulation;
import org.fdkit.testkit.internal.Draws;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class CheckersTest {
    @ParameterizedTest(name = "{0}: {1} is {2}")
    @CsvSource(delimiter = '|', textBlock = """
                    # A sole witness gives weak completeness only.
                    quasi-perfect            | 0:*=; 10:crash c; 20:a=c                    | PASSED
                    perfect                  | 0:*=; 10:crash c; 20:a=c                    | NOT_CONVERGED
                    weak                     | 0:*=; 10:crash c; 20:a=c                    | PASSED
                    strong                   | 0:*=; 10:crash c; 20:a=c                    | NOT_CONVERGED
                    eventually-perfect       | 0:*=; 10:crash c; 20:a=c                    | NOT_CONVERGED
                    eventually-strong        | 0:*=; 10:crash c; 20:a=c                    | NOT_CONVERGED
                    strong-k:2               | 0:*=; 10:crash c; 20:a=c                    | NOT_CONVERGED
                    eventually-strong-k:2    | 0:*=; 10:crash c; 20:a=c                    | NOT_CONVERGED
                    # The witness must stay the same.
                    eventually-weak          | 0:*=; 10:crash c; 20:a=c; 700:b=c; 701:a=   | NOT_CONVERGED
                    eventually-quasi-perfect | 0:*=; 10:crash c; 20:a=c; 700:b=c; 701:a=   | NOT_CONVERGED
                    # One early mistake, even of no length.
                    perfect                  | 0:*=; 5:a=b; 5:a=                           | VIOLATED
                    quasi-perfect            | 0:*=; 5:a=b; 5:a=                           | VIOLATED
                    strong                   | 0:*=; 5:a=b; 5:a=                           | PASSED
                    eventually-perfect       | 0:*=; 5:a=b; 5:a=                           | PASSED
                    eventually-perfect       | 0:*=; 900:a=b; 900:a=                       | NOT_CONVERGED
                    eventually-quasi-perfect | 0:*=; 900:a=b; 900:a=                       | NOT_CONVERGED
                    # Strong accuracy covers processes that crash later, on both sides, and restarts.
                    perfect                  | 0:*=; 10:crash c; 10:*=c                    | PASSED
                    perfect                  | 0:*=; 9:*=c; 10:crash c                     | VIOLATED
                    perfect                  | 0:*=; 9:c=a; 10:crash c; 11:*=c             | VIOLATED
                    perfect                  | 0:*=; 10:crash c; 11:*=c; 20:start c; 21:*= | VIOLATED
                    # A suspicion that rotates spares someone at each instant, but nobody for good.
                    eventually-strong        | 0:*=; 700:*=a; 800:*=b; 900:*=c             | NOT_CONVERGED
                    eventually-weak          | 0:*=; 700:*=a; 800:*=b; 900:*=c             | NOT_CONVERGED
                    eventually-strong        | 0:*=; 100:*=a; 200:*=b; 300:*=c             | PASSED
                    strong                   | 0:*=; 100:*=a; 200:*=b; 300:*=c             | VIOLATED
                    weak                     | 0:*=; 100:*=a; 200:*=b; 300:*=c             | VIOLATED
                    # Only a and b spare a. A crashed process spares everyone, and the spared must spare itself.
                    strong-k:2               | 0:a=bc; 0:b=c; 0:c=ab                       | PASSED
                    strong-k:3               | 0:a=bc; 0:b=c; 0:c=ab                       | VIOLATED
                    eventually-strong-k:3    | 0:a=bc; 0:b=c; 0:c=ab                       | NOT_CONVERGED
                    eventually-strong-k:3    | 0:a=bc; 0:b=c; 0:c=ab; 10:crash c           | PASSED
                    strong-k:2               | 0:a=abc; 0:b=bc; 0:c=b                      | VIOLATED
                    # Leaders.
                    omega                    | 0:*=; 1:a=a; 5:*=b                          | PASSED
                    omega                    | 0:*=c; 10:crash c                           | NOT_CONVERGED
                    omega                    | 0:*=a; 0:b=b                                | NOT_CONVERGED
                    omega                    | 0:*=a; 800:*=b                              | NOT_CONVERGED
                    omega                    | 0:*=                                        | NOT_CONVERGED
                    omega                    | 0:*=z; 1:*=a                                | VIOLATED
                    omega-k:2                | 0:*=ac; 10:crash c                          | PASSED
                    omega-k:2                | 0:*=bc; 10:crash c; 10:crash b              | NOT_CONVERGED
                    omega-k:2                | 0:*=a; 1:*=ab                               | VIOLATED
                    # Quorums of any time count, and so do those of the crashed.
                    sigma                    | 0:*=; 1:*=bc; 10:crash c; 20:*=ab           | PASSED
                    sigma                    | 0:*=abc; 1:c=c; 10:crash c; 20:*=ab         | VIOLATED
                    sigma                    | 0:*=abc; 10:crash c                         | NOT_CONVERGED
                    sigma                    | 0:*=abc; 1:a=; 2:a=abc                      | VIOLATED
                    sigma-k:2                | 0:*=abc; 1:a=a; 2:b=b; 3:c=bc               | PASSED
                    sigma-k:2                | 0:*=abc; 1:a=a; 2:b=b; 3:c=bc; 4:a=c        | VIOLATED
                    # Loneliness.
                    lk:2                     | 0:*=false; 10:crash c                       | PASSED
                    lk:1                     | 0:*=false; 10:crash c                       | NOT_CONVERGED
                    lk:1                     | 0:*=false; 10:crash c; 20:a=true            | PASSED
                    lk:1                     | 0:*=false; 1:c=true; 10:crash c; 20:a=true  | VIOLATED
                    eventual-lk:1            | 0:*=true; 10:crash c; 20:a=false            | PASSED
                    eventual-lk:1            | 0:*=true; 10:crash c                        | NOT_CONVERGED
                    eventual-lk:1            | 0:*=false; 10:crash c                       | NOT_CONVERGED
                    # A run that cannot tell does not pass.
                    eventually-perfect       | 0:a=; 0:b=                                  | NOT_CONVERGED
                    eventually-perfect       | 0:*=; 900:crash c; 901:*=c                  | ASSUMPTION_NOT_MET
                    strong                   | 0:*=; 1:crash a; 1:crash b; 1:crash c       | ASSUMPTION_NOT_MET
                    perfect                  | 0:*=; 5:a=b; 900:crash c                    | VIOLATED
                    """)
    void judgesEachClassByItsPredicate(String guarantee, String steps, Verdict.Kind expected) {
        assertThat(Checkers.of(Guarantee.parse(guarantee))
                        .check(Traces.of(steps))
                        .kind())
                .isEqualTo(expected);
    }

    @Test
    void trackWithNoAnswerPassesNothing() {
        Trace misspelt = Traces.of("0:*=a").track("outptu");
        List<Checker> checkers = List.of(
                Checkers.strongAccuracy(),
                Checkers.weakAccuracy(),
                Checkers.quorumIntersection(1),
                trace -> Checkers.always(trace, trace.sets(), span -> false, "do the impossible"),
                trace -> Checkers.inTail(trace, trace.sets(), span -> false, "do the impossible"));

        assertThat(checkers)
                .allSatisfy(
                        checker -> assertThat(checker.check(misspelt).reason()).contains("no answer yet"));
    }

    @Test
    void subscriptsMustFitTheirClass() {
        assertThatThrownBy(() -> Checkers.quorumIntersection(0)).hasMessageContaining("k (0)");
        assertThatThrownBy(() -> Checkers.of(Guarantee.parse("pi-omega-k:0"))).hasMessageContaining("but got [0]");
        assertThat(Checkers.of(Guarantee.parse("pi-omega-upsilon-k:0"))).isNotNull();
    }

    @Test
    void verdictNamesProcessTimeAndSeed() {
        Verdict verdict = Checkers.of(Guarantee.perfect()).check(Traces.of("0:*=; 5:a=b"));
        assertThat(verdict.process()).contains(A);
        assertThat(verdict.time()).contains(ofSeconds(5));
        assertThatThrownBy(verdict::orThrow)
                .hasMessage("violated: strong accuracy: b is suspected while it is up (process a at 5s, seed 42)");
    }

    @Test
    void openGroupMayForgetInsteadOfSuspecting() {
        TraceBuilder trace = Trace.builder()
                .start(A, B)
                .output(A, Set.of())
                .output(Trace.MEMBERS, A, Set.of(A, B))
                .crash(B)
                .at(ofSeconds(10));
        assertThat(Checkers.strongCompleteness().check(trace.build()).isPassed())
                .isFalse();
        trace.output(Trace.MEMBERS, A, Set.of(A)).at(ofSeconds(100));
        assertThat(Checkers.strongCompleteness().check(trace.build()).isPassed())
                .isTrue();
    }

    @Test
    void componentNeedsPathsBothWays() {
        Trace trace = Trace.builder()
                .start(A, B, C)
                .topology((from, to) -> !from.equals(C))
                .build();
        assertThat(trace.component(A)).containsExactly(A, B);
        assertThat(trace.component(C)).containsExactly(C);
    }

    @Property(tries = 300, seed = "1")
    void intersectionAgreesWithTryingEveryChoiceOfQuorums(@ForAll long seed) {
        Random random = new Random(seed);
        List<ProcessId> ids = Simulation.ids(7);
        int k = 1 + random.nextInt(3);
        Set<Set<ProcessId>> quorums = new LinkedHashSet<>();
        while (quorums.size() < 6) {
            quorums.add(Draws.subset(random, ids, 1 + random.nextInt(5)));
        }
        TraceBuilder trace = Trace.builder().processes(ids).start(A);
        quorums.forEach(quorum -> trace.output(A, quorum));
        boolean packs = Sets.combinations(quorums, k + 1).stream()
                .anyMatch(choice ->
                        choice.stream().flatMap(Set::stream).distinct().count()
                                == choice.stream().mapToInt(Set::size).sum());
        assertThat(Checkers.quorumIntersection(k).check(trace.build()).isPassed())
                .isEqualTo(!packs);
    }
}
