package org.fdkit.detectors.registers;

import static java.time.Duration.ofMillis;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.fdkit.detectors.Groups.ids;
import static org.fdkit.detectors.registers.AdversaryTest.EXAMPLE_2;
import static org.fdkit.detectors.registers.AdversaryTest.parse;

import java.util.Set;
import java.util.concurrent.atomic.AtomicInteger;
import org.fdkit.Guarantee;
import org.fdkit.ProcessId;
import org.fdkit.detectors.RegisterDetectors;
import org.fdkit.spi.Adversary;
import org.fdkit.spi.Registers;
import org.fdkit.testkit.Simulation;
import org.fdkit.testkit.check.Checkers;
import org.fdkit.testkit.check.Span;
import org.fdkit.testkit.check.Trace;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class AntiOmegaFromAdversaryTest {
    /** The last row fails if the estimate is not reset in each iteration. */
    @ParameterizedTest
    @CsvSource({"b, b", "ac, a", "bc, b"})
    void settlesOnTheKnownAnswer(String crashed, String answer) {
        Trace trace = run(parse(3, EXAMPLE_2), 2, ids(crashed), 1);

        assertThat(trace.tail(trace.sets())).extracting(Span::value).containsOnly(ids(answer));
    }

    @Test
    void neverNamesTheFirstEstimateWhenNobodyCrashes() {
        Trace trace = run(parse(3, EXAMPLE_2), 2, ids(""), 1);

        assertThat(trace.sets()).isNotEmpty().noneMatch(span -> span.value().equals(ids("c")));
    }

    @Test
    void holdsForEveryAdversaryOfThreeAndEachOfItsCrashSets() {
        AtomicInteger pairs = new AtomicInteger();
        AdversaryTest.all(3)
                .filter(adversary -> adversary.disagreementPower() < 2)
                .forEach(adversary -> {
                    int k = adversary.disagreementPower() + 1;
                    for (Set<ProcessId> crashed : adversary.crashSets()) {
                        Checkers.of(Guarantee.of("k-anti-omega", k))
                                .check(run(adversary, k, crashed, pairs.incrementAndGet()))
                                .orThrow();
                    }
                });

        assertThat(pairs).hasValue(441);
    }

    @Test
    void refusesAKThatTheAdversaryDefeats() {
        assertThatThrownBy(() -> run(parse(3, EXAMPLE_2), 1, ids(""), 1))
                .isInstanceOf(IllegalArgumentException.class)
                .hasMessageContaining("the power is 1, k = 1 and n = 3");
    }

    /** Pauses shuffle the order of the counters before the crashes come, one after another. */
    private static Trace run(Adversary adversary, int k, Set<ProcessId> crashed, long seed) {
        Registers registers = Registers.inProcess();
        var sim = Simulation.builder()
                .seed(seed)
                .processes(3)
                .recording()
                .start(node -> RegisterDetectors.kAntiOmega(node, registers, adversary, k));
        for (ProcessId id : sim.ids()) {
            sim.pause(id, ofMillis(30));
            sim.runFor(ofMillis(35));
        }
        for (ProcessId id : sim.ids()) {
            if (crashed.contains(id)) {
                sim.after(ofMillis(sim.random().nextInt(60)), () -> sim.crash(id));
            }
        }
        sim.runTo(ofMillis(400));
        return sim.trace();
    }
}
