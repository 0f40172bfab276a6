package org.fdkit.reductions;

import static java.time.Duration.ofSeconds;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.fdkit.reductions.Group.A;
import static org.fdkit.reductions.Group.B;
import static org.fdkit.reductions.Group.C;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.Set;
import org.fdkit.FailureDetector;
import org.fdkit.Guarantee;
import org.fdkit.LeaderOracle;
import org.fdkit.LonelinessOracle;
import org.fdkit.Node;
import org.fdkit.Oracle;
import org.fdkit.Oracles;
import org.fdkit.QuorumOracle;
import org.fdkit.spi.catalog.Algorithm;
import org.fdkit.spi.catalog.Algorithm.Load;
import org.fdkit.spi.catalog.Arguments;
import org.fdkit.spi.catalog.Assumptions;
import org.fdkit.spi.catalog.Assumptions.Timing;
import org.fdkit.spi.catalog.Catalog;
import org.fdkit.spi.catalog.ClassTerm;
import org.fdkit.spi.catalog.Parameter;
import org.fdkit.testkit.FakeLonelinessOracle;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** The search and the wiring, mostly on catalogs of classes that the library has never heard of. */
class PlannerTest {
    private static final Guarantee RAW = Guarantee.of("raw");
    private static final Guarantee DONE = Guarantee.of("done");
    private static final Guarantee L2 = Guarantee.loneliness(2);

    private final List<String> started = new ArrayList<>();

    private static Algorithm.Builder entry(String id, String gives, String... needs) {
        return Algorithm.builder(id, Algorithm.Kind.REDUCTION)
                .summary("A plugin's.")
                .gives(
                        ClassTerm.of(gives),
                        Arrays.stream(needs).map(ClassTerm::of).toArray(ClassTerm[]::new))
                .cost(Load.QUADRATIC, "some messages")
                .reference("none");
    }

    private Planner planner(int crashes, Algorithm.Builder... entries) {
        List<Algorithm> algorithms = Arrays.stream(entries)
                .map(entry -> entry.build((node, arguments) -> {
                    started.add(arguments.toString());
                    return "output " + started.size();
                }))
                .toList();
        return Planner.forGroup(5, crashes).withCatalog(Catalog.of(algorithms));
    }

    private static List<String> ids(Plan plan) {
        return plan.steps().stream().map(step -> step.algorithm().id()).toList();
    }

    @Test
    void twoLocalStepsBeatOneThatGossips() {
        Planner planner = planner(
                2,
                entry("direct", "done", "raw"),
                entry("first", "half", "raw").cost(Load.LOCAL, "no messages"),
                entry("second", "done", "half").cost(Load.LOCAL, "no messages"));
        assertThat(ids(planner.withInput(RAW).plan(DONE))).containsExactly("first", "second");
    }

    @Test
    void twoGossipingStepsBeatOneThatIsExponential() {
        Planner planner = planner(
                2,
                entry("direct", "done", "raw").cost(Load.EXPONENTIAL, "up to C(n, k) rounds"),
                entry("first", "half", "raw"),
                entry("second", "done", "half"));
        assertThat(ids(planner.withInput(RAW).plan(DONE))).containsExactly("first", "second");
    }

    @Test
    void lighterOfTwoStepsIsChosen() {
        Planner planner = planner(2, entry("a", "done"), entry("b", "done").cost(Load.LINEAR, "any"));
        assertThat(ids(planner.plan(DONE))).containsExactly("b");
    }

    @Test
    void stepWaitsForAllItsInputsAndASharedOneRunsOnce() {
        Planner planner = planner(
                2,
                entry("join", "done", "left", "right"),
                entry("left", "left", "base"),
                entry("right", "right", "base", "raw"),
                entry("base", "base"));
        assertThat(planner.plan(DONE).verdict()).isEqualTo(Plan.Verdict.NO_REDUCTION_KNOWN);

        Plan plan = planner.withInput(RAW).withInput(Guarantee.perfect()).plan(DONE);
        assertThat(ids(plan)).containsExactly("base", "left", "right", "join");
        assertThat(plan.inputs()).containsExactly(RAW);
        assertThat(plan.start(Group.nodeAmong(5), String.class, Map.of(RAW, "raw")))
                .isEqualTo("output 4");
    }

    @Test
    void timingIsUsedOnlyIfAllowedAndIsReported() {
        Planner planner = planner(2, entry("timed", "done").assuming(Assumptions.of(Timing.EVENTUAL_UNKNOWN_BOUND)));
        assertThat(planner.withTiming(Timing.AVERAGE_DELAY).plan(DONE).toString())
                .contains("no reduction known", "if you allow eventual-unknown-bound: timed");

        Plan plan = planner.withTiming(Timing.SYNCHRONOUS).plan(DONE);
        assertThat(plan.timing()).isEqualTo(Timing.EVENTUAL_UNKNOWN_BOUND);
        assertThat(plan.toString()).contains("holds only under: eventual-unknown-bound");
    }

    @Test
    void conditionIsUsedOnlyIfAllowedAndIsReported() {
        Planner planner = planner(
                2,
                entry("lucky", "done")
                        .assuming(Assumptions.of(Timing.ASYNCHRONOUS).withCondition("luck")));
        assertThat(planner.withTiming(Timing.SYNCHRONOUS).plan(DONE).toString()).contains("if you allow luck: lucky");
        assertThat(planner.withCondition("luck").plan(DONE).conditions()).containsExactly("luck");
        assertThatThrownBy(() -> planner.withCondition("lack").plan(DONE)).hasMessageContainingAll("lack", "[luck]");
    }

    @Test
    void dearestChainWithoutAssumptionsBeatsTheCheapestWithOne() {
        Planner planner = planner(
                2,
                entry("timed", "done").cost(Load.LOCAL, "any").assuming(Assumptions.of(Timing.AVERAGE_DELAY)),
                entry("untimed", "done").cost(Load.EXPONENTIAL, "any"));
        assertThat(ids(planner.withTiming(Timing.SYNCHRONOUS).plan(DONE))).containsExactly("untimed");
    }

    @ParameterizedTest
    @CsvSource({"0, 1", "1, 1", "2, 2"})
    void crashBoundIsTheLeastThatCoversTheGroups(int crashes, String expected) {
        Plan plan = planner(crashes, bounded()).plan(DONE);
        assertThat(plan.steps().get(0).arguments()).containsEntry("f", expected);
    }

    @Test
    void refusalNamesTheMostCrashesThatWouldDo() {
        assertThat(planner(4, bounded()).plan(DONE).toString()).contains("no reduction known", "with f = 2: bounded");
    }

    private static Algorithm.Builder bounded() {
        return entry("bounded", "done")
                .parameter(Parameter.ranged("f", "crashes", arguments -> 1, Arguments::nodes))
                .precondition("2f < n", arguments -> 2 * arguments.integer("f") < arguments.nodes())
                .assuming(Assumptions.of(Timing.ASYNCHRONOUS).withMaxCrashes(arguments -> arguments.integer("f")));
    }

    @Test
    void entryForOtherGroupSizesIsLeftOut() {
        Planner planner = planner(
                2,
                entry("small", "done")
                        .assuming(Assumptions.of(Timing.ASYNCHRONOUS).withNodes(2, 4)));
        assertThat(planner.plan(DONE).verdict()).isEqualTo(Plan.Verdict.NO_REDUCTION_KNOWN);
    }

    @Test
    void timingBoundIsNeverGuessed() {
        Planner planner = planner(
                        2,
                        entry("base", "base"),
                        entry("hard", "done", "base")
                                .parameter(Parameter.ranged("delay", "the bound", arguments -> 1, arguments -> 60_000))
                                .assuming(Assumptions.of(Timing.SYNCHRONOUS)))
                .withTiming(Timing.SYNCHRONOUS);
        Plan open = planner.plan(DONE);
        assertThat(open.steps().get(1).arguments()).isEmpty();
        assertThatThrownBy(() -> open.start(Group.nodeAmong(5), String.class, Map.of()))
                .hasMessageContainingAll("hard", "delay", "withArgument");
        assertThat(started).isEmpty();

        planner.withArgument("hard", "delay", 250).plan(DONE).start(Group.nodeAmong(5), String.class, Map.of());
        assertThat(started).containsExactly("n=5", "n=5 delay=250");
        assertThatThrownBy(() -> planner.withArgument("hard", "delay", 0).plan(DONE))
                .hasMessageContaining("hard refuses {delay=0}");
        assertThatThrownBy(() -> planner.withArgument("soft", "delay", 1).plan(DONE))
                .hasMessageContaining("unknown algorithm");
    }

    @Test
    void strongerClassAtHandNeedsNoStep() {
        Plan plan = Planner.forGroup(5, 2).withInput(Guarantee.perfect()).plan(Guarantee.eventuallyStrong());
        assertThat(plan.steps()).isEmpty();
        FailureDetector mine = () -> Set.of(B);
        FailureDetector view = plan.start(
                Group.nodeAmong(5),
                FailureDetector.class,
                Map.of(Guarantee.perfect().assuming("fencing"), mine));
        assertThat(view.suspected()).containsExactly(B);
        assertThat(view.guarantee()).contains(Guarantee.eventuallyStrong().assuming("fencing"));
    }

    @Test
    void reductionSeesThePlannedSubscriptAndNotTheInputs() {
        Plan plan = Planner.forGroup(5, 2).withInput(L2).plan(Guarantee.omega(2));
        var sim = Group.of(5).start(node -> {
            LonelinessOracle input = () -> node.id().equals(C);
            return plan.start(node, LeaderOracle.class, Map.of(L2, Oracles.assume(input, Guarantee.loneliness(1))));
        });
        sim.crash(A, B);
        sim.runFor(ofSeconds(30));
        Group.check(sim, Guarantee.omega(2));
        assertThat(sim.leadersOf(C)).containsExactly(A, C);
    }

    @Test
    void plansThatShareAStepRunOnOneNode() {
        Planner planner = Planner.forGroup(5, 2).withInput(Guarantee.eventuallyWeak());
        Map<Guarantee, FailureDetector> inputs = Map.of(Guarantee.eventuallyWeak(), Set::of);
        Node node = Group.nodeAmong(5);
        for (Guarantee want : List.of(Guarantee.omega(), Guarantee.omega(1))) {
            assertThat(planner.plan(want)
                            .start(node, LeaderOracle.class, inputs)
                            .guarantee())
                    .contains(want);
        }
    }

    @Test
    void startRefusesWhatWasNotPlanned() {
        Plan plan = Planner.forGroup(5, 2).withInput(L2).plan(Guarantee.omega(2));
        Node node = Group.nodeAmong(5);
        Map<Guarantee, Oracle> good = Map.of(L2, new FakeLonelinessOracle(L2));
        assertThatThrownBy(() -> plan.start(Group.nodeAmong(4), LeaderOracle.class, good))
                .hasMessageContainingAll("n = 5", "4 members");
        assertThatThrownBy(() -> plan.start(node, LeaderOracle.class, Map.of())).hasMessageContaining("class lk:2");
        assertThatThrownBy(() -> plan.start(
                        node, LeaderOracle.class, Map.of(L2, new FakeLonelinessOracle(Guarantee.loneliness(3)))))
                .hasMessageContaining("declares lk:3");
        assertThatThrownBy(() -> plan.start(node, QuorumOracle.class, good)).hasMessageContaining("not a QuorumOracle");
    }

    @Test
    void startWithoutAChainGivesTheReason() {
        Plan plan = Planner.forGroup(5, 3).withInput(Guarantee.strong(3)).plan(Guarantee.strong());
        assertThatThrownBy(() -> plan.start(Group.nodeAmong(5), FailureDetector.class, Map.of()))
                .isInstanceOf(IllegalStateException.class)
                .hasMessageContainingAll("proved impossible", "f >= k", "2004");
    }

    @Test
    void impossibilityExtendsToAPluginsClasses() {
        Planner planner = planner(1, entry("free", "raw"), entry("strong", "eventually-strong", "done"));
        assertThat(planner.withInput(RAW).plan(DONE).toString())
                .contains("proved impossible", "free: nothing -> raw", "strong: done -> eventually-strong");
    }

    @Test
    void nothingIsProvedFromAClassOfUnknownPower() {
        Planner planner = planner(1, entry("strong", "eventually-strong", "done"), entry("idle", "half", "raw"));
        assertThat(planner.plan(DONE).verdict()).isEqualTo(Plan.Verdict.PROVED_IMPOSSIBLE);
        assertThat(planner.withInput(RAW).plan(DONE).verdict()).isEqualTo(Plan.Verdict.NO_REDUCTION_KNOWN);
    }
}
