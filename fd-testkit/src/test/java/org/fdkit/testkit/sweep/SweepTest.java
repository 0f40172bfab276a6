package org.fdkit.testkit.sweep;

import static com.google.common.base.Preconditions.checkArgument;
import static java.time.Duration.ofSeconds;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.fdkit.testkit.sweep.Entries.entry;
import static org.fdkit.testkit.sweep.Entries.passingOn;
import static org.fdkit.testkit.sweep.Entries.relabelling;

import com.google.common.base.Splitter;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.stream.IntStream;
import org.fdkit.FailureDetector;
import org.fdkit.Guarantee;
import org.fdkit.LeaderOracle;
import org.fdkit.Oracles;
import org.fdkit.ProcessId;
import org.fdkit.spi.catalog.Algorithm;
import org.fdkit.spi.catalog.Arguments;
import org.fdkit.spi.catalog.Assumptions;
import org.fdkit.spi.catalog.ClassTerm;
import org.fdkit.spi.catalog.Parameter;
import org.fdkit.testkit.SimulatedProcess;
import org.fdkit.testkit.check.Checkers;
import org.fdkit.testkit.check.Trace;
import org.fdkit.testkit.check.Verdict;
import org.junit.jupiter.api.Test;

class SweepTest {
    private static final Assumptions ASYNCHRONOUS = Assumptions.of(Assumptions.Timing.ASYNCHRONOUS);

    private static Verdict verdict(Algorithm algorithm, String lines) {
        return Sweep.of(algorithm).run(Scenario.parse(lines.replace(';', '\n'))).verdict();
    }

    @Test
    void failureIsShrunkToWhatCausesItAndPrintedAsATest() {
        Sweep sweep = Sweep.of(passingOn(relabelling("quasi-perfect", "perfect")))
                .withNodes(6)
                .withArgument("k", 1);
        Outcome failure = IntStream.rangeClosed(1, 50)
                .mapToObj(sweep::run)
                .filter(outcome -> !outcome.verdict().isPassed()
                        && outcome.scenario().faults().size() > 5)
                .findFirst()
                .orElseThrow();
        Outcome small = sweep.shrink(failure);

        assertThat(small.verdict().kind()).isEqualTo(Verdict.Kind.NOT_CONVERGED);
        assertThat(small.scenario().faults()).singleElement().matches(Fault::isFatal);
        String pasted = Splitter.on("\"\"\"").splitToList(small.asTest()).get(1);
        assertThat(sweep.run(Scenario.parse(pasted)).verdict())
                .hasToString(small.verdict().toString());
        assertThatThrownBy(() -> sweep.check(1, 50))
                .hasMessageContainingAll("not converged", "Scenario.parse(", "seed");
    }

    @Test
    void failureIsReportedEvenIfASmallerScenarioIsRefused() {
        Algorithm needsC = entry("needs-c")
                .parameter(Parameter.of("favourite", "A member.", "a"))
                .gives(ClassTerm.of("perfect"), ClassTerm.of("eventually-perfect"))
                .build((node, arguments) -> {
                    checkArgument(node.members().contains(ProcessId.of(arguments.text("favourite"))), "no member");
                    return arguments.input(0, Object.class);
                });
        Sweep sweep = Sweep.of(needsC).withNodes(3).withArgument("favourite", "c");

        assertThatThrownBy(() -> sweep.check(1, 20))
                .isInstanceOf(AssertionError.class)
                .hasMessageContainingAll("strong accuracy", "nodes 3");
    }

    @Test
    void runOutsideTheAssumptionsSaysSo() {
        Algorithm entry =
                passingOn(relabelling("omega", "omega").assuming(ASYNCHRONOUS.withMaxCrashes(arguments -> 1)));
        for (String fault : List.of("at 1s crash a; at 1s crash b", "at 1s restart a", "graph a-b b-c")) {
            assertThat(verdict(entry, "nodes 3; set k 1;" + fault).kind())
                    .as(fault)
                    .isEqualTo(Verdict.Kind.ASSUMPTION_NOT_MET);
        }
    }

    @Test
    void oracleIsHeldToItsOwnClaimAsWell() {
        Algorithm boastful = relabelling("eventually-perfect", "eventually-perfect")
                .build((node, arguments) -> {
                    FailureDetector input = arguments.input(0, FailureDetector.class);
                    return Oracles.assume(input, Guarantee.perfect());
                });
        assertThat(verdict(boastful, "nodes 3; set k 1").reason()).contains("strong accuracy");
    }

    @Test
    void algorithmThatThrowsOrAnswersNothingFails() {
        Algorithm throwing = relabelling("omega", "omega").build((node, arguments) -> {
            throw new IllegalArgumentException("no");
        });
        assertThat(verdict(throwing, "nodes 3; set k 1").kind()).isEqualTo(Verdict.Kind.VIOLATED);
        Algorithm mute = relabelling("omega", "omega").build((node, arguments) -> "no oracle");
        assertThat(verdict(mute, "nodes 3; set k 1").reason()).contains("no answer yet");
    }

    @Test
    void slowConvergenceIsGivenLongerButNotForEver() {
        Algorithm entry = passingOn(relabelling("omega", "omega"));
        assertThat(verdict(entry, "nodes 3; set k 1; stabilise 30s; end 10s").isPassed())
                .isTrue();
        assertThat(verdict(entry, "nodes 3; set k 1; stabilise 200s; end 10s").reason())
                .contains("input-0 is no Ω");
    }

    @Test
    void violationStandsEvenBeforeTheInputsHaveConverged() {
        Algorithm entry = passingOn(relabelling("eventually-perfect", "perfect"));
        assertThat(verdict(entry, "nodes 3; set k 1; stabilise 200s; end 10s").kind())
                .isEqualTo(Verdict.Kind.VIOLATED);
    }

    @Test
    void partitionOutlastsTheOneThatItReplaced() {
        List<Boolean> linked = new ArrayList<>();
        Sweep.of(passingOn(relabelling("omega", "omega")))
                .withPlugin(registry -> registry.fault(
                        "look",
                        (run, fault) -> linked.add(run.simulation().isLinked(fault.process(0), fault.process(1)))))
                .run(Scenario.parse("""
                        nodes 3
                        set k 1
                        at 0s partition 2s a
                        at 1s partition 2s b
                        at 2.5s look b c
                        at 3.5s look b c
                        """));
        assertThat(linked).containsExactly(false, true);
    }

    @Test
    void entryThatNoPluginCoversIsRefusedRatherThanPassed() {
        assertThatThrownBy(
                        () -> Sweep.of(passingOn(relabelling("omega", "novel"))).run(1))
                .hasMessageContaining("a checker or a workload for \"novel\"");
        assertThatThrownBy(
                        () -> Sweep.of(passingOn(relabelling("novel", "omega"))).run(1))
                .hasMessageContaining("an input for \"novel\"");
        assertThatThrownBy(() -> Sweep.of(
                                passingOn(relabelling("omega", "omega").assuming(ASYNCHRONOUS.withCondition("luck"))))
                        .run(1))
                .hasMessageContaining("a condition for \"luck\"");
    }

    @Test
    void summaryShowsRunsThatDoNotBite() {
        Sweep sweep = Sweep.of(passingOn(relabelling("perfect", "perfect")));
        Summary summary = new Summary();
        summary.add(sweep.run(Scenario.of(3).withArgument("k", 1)));
        assertThat(summary.gaps()).containsExactly("no process crashed", "no input lied", "no output changed");
    }

    @Test
    void pluginBringsAClassWithItsOwnOutput() {
        SweepPlugin evenness = registry -> registry.checker(
                        "even",
                        guarantee -> trace -> Checkers.always(
                                trace, trace.answers(Integer.class), span -> span.value() % 2 == 0, "be even"))
                .valueScript(
                        "even", (guarantee, run) -> process -> 2 * run.random().nextInt(9))
                .valueScript(
                        "whole", (guarantee, run) -> process -> run.random().nextInt(9));
        assertThat(Sweep.of(passingOn(relabelling("even", "even")))
                        .withPlugin(evenness)
                        .check(1, 5)
                        .gaps())
                .isEmpty();
        assertThat(Sweep.of(passingOn(relabelling("whole", "even")))
                        .withPlugin(evenness)
                        .run(1)
                        .verdict()
                        .reason())
                .contains("must be even");
    }

    @Test
    void workloadDrivesAProblemThatIsBuiltOnAnotherAlgorithm() {
        Algorithm inner = passingOn(entry("inner").gives(ClassTerm.of("election"), ClassTerm.of("omega")));
        Algorithm outer = passingOn(entry("outer").gives(ClassTerm.of("polling"), ClassTerm.of("election")));
        SweepPlugin plugin = registry -> registry.input(
                        "election", (problem, run) -> (process, node) -> run.start(inner, Map.of(), process, node))
                .workload("polling", (problem, run) -> new Workload() {
                    @Override
                    public void drive(SimulatedProcess<?> process, Object started) {
                        run.after(
                                ofSeconds(6),
                                process,
                                () -> process.record(
                                        ((LeaderOracle) started).leader().orElseThrow()));
                    }

                    @Override
                    public Verdict judge(Trace trace) {
                        return trace.events(ProcessId.class).size()
                                        == trace.correct().size()
                                ? Verdict.passed()
                                : Verdict.failed(Verdict.Kind.VIOLATED, trace, "not one poll each");
                    }
                });
        Outcome outcome =
                Sweep.of(outer).withPlugin(plugin).run(Scenario.parse("nodes 3\nat 1s crash a\nat 5s pause b 2s"));
        assertThat(outcome.orThrow().trace().events(ProcessId.class))
                .map(event -> event.process() + " " + event.time().toSeconds())
                .containsExactly("c 6", "b 7");
    }

    @Test
    void conditionShapesSchedulesAndRejectsOthers() {
        ProcessId first = ProcessId.of("a");
        SweepPlugin plugin = registry -> registry.condition("a-survives", new Condition() {
            @Override
            public Scenario shape(Scenario drawn, Arguments arguments, Random random) {
                return drawn.withoutFaults(
                        fault -> fault.isFatal() && fault.process(0).equals(first));
            }

            @Override
            public Verdict check(Run run, Trace trace) {
                return trace.correct().contains(first)
                        ? Verdict.passed()
                        : Verdict.assumptionNotMet(trace, "a crashed");
            }
        });
        Sweep sweep = Sweep.of(
                        passingOn(relabelling("omega", "omega").assuming(ASYNCHRONOUS.withCondition("a-survives"))))
                .withPlugin(plugin);
        assertThat(sweep.check(1, 30).gaps()).isEmpty();
        assertThat(sweep.run(Scenario.parse("nodes 2\nset k 1\nat 1s crash a"))
                        .verdict()
                        .reason())
                .isEqualTo("a crashed");
    }
}
