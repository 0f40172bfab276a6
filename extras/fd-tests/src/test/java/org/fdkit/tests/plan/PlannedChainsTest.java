package org.fdkit.tests.plan;

import static org.assertj.core.api.Assertions.assertThat;

import com.google.common.collect.Iterables;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Random;
import java.util.Set;
import java.util.TreeMap;
import java.util.TreeSet;
import java.util.stream.Collectors;
import org.fdkit.FailureDetector;
import org.fdkit.Guarantee;
import org.fdkit.reductions.Plan;
import org.fdkit.reductions.Planner;
import org.fdkit.spi.catalog.Algorithm;
import org.fdkit.spi.catalog.Algorithm.Load;
import org.fdkit.spi.catalog.Assumptions;
import org.fdkit.spi.catalog.Assumptions.Timing;
import org.fdkit.spi.catalog.Catalog;
import org.fdkit.spi.catalog.ClassTerm;
import org.fdkit.spi.catalog.Parameter;
import org.fdkit.testkit.sweep.Sweep;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;

/**
 * Plans for random classes, starts each chain on inputs that lie as much as their classes allow, and checks the class
 * wanted under seeded faults. The property {@code plan.seeds} sets the number of chains and {@code plan.first} the first.
 */
class PlannedChainsTest {
    /** Its checker reads the recording of a scripted input, which a step inside a chain does not leave. */
    private static final String JUDGED_BY_ITS_INPUT = "partition-causes";

    private final Map<Integer, List<List<Guarantee>>> classes = new HashMap<>();

    private record Case(int nodes, int crashes, Guarantee want, Plan plan) {}

    @Test
    void chainsForRandomClassesKeepTheGuaranteeWanted() {
        check(60);
    }

    @Tag("sweep")
    @Test
    void thousandsOfChainsKeepTheGuaranteeWanted() {
        check(2000);
    }

    @Test
    void chainThroughAFalseSignatureIsCaught() {
        Algorithm boast = Algorithm.builder("boast", Algorithm.Kind.REDUCTION)
                .summary("Passes ◇S off as ◇P.")
                .gives(ClassTerm.of("eventually-perfect"), ClassTerm.of("eventually-strong"))
                .cost(Load.LOCAL, "no messages")
                .reference("none")
                .build((node, arguments) -> arguments.input(0, FailureDetector.class));
        Plan plan = Planner.forGroup(5, 2)
                .withCatalog(Catalog.of(List.of(boast, Questions.CATALOG.get("omega-to-suspects"))))
                .withInput(Guarantee.omega())
                .plan(Guarantee.eventuallyPerfect());
        assertThat(plan.steps()).hasSize(2);
        assertThat(failureOf(new Case(5, 2, Guarantee.eventuallyPerfect(), plan), 1)
                        .orElseThrow())
                .contains("boast", "seed 1");
    }

    private void check(int usualSeeds) {
        long first = Long.getLong("plan.first", 1);
        int seeds = Integer.getInteger("plan.seeds", usualSeeds);
        List<String> failures = new ArrayList<>();
        Set<String> used = new TreeSet<>();
        Map<Integer, Integer> lengths = new TreeMap<>();
        for (long seed = first; seed < first + seeds; seed++) {
            Case drawn = draw(Questions.random(seed));
            failureOf(drawn, seed).ifPresent(failures::add);
            drawn.plan().steps().forEach(step -> used.add(step.algorithm().id()));
            lengths.merge(drawn.plan().steps().size(), 1, Integer::sum);
        }
        System.out.printf("chains by length: %s; %d entries used: %s%n", lengths, used.size(), used);
        assertThat(failures).isEmpty();
        if (seeds >= usualSeeds) {
            assertThat(lengths.keySet()).anyMatch(length -> length >= 3);
            assertThat(used).hasSizeGreaterThan(15);
        }
    }

    private Case draw(Random random) {
        while (true) {
            int n = 3 + random.nextInt(3);
            // With few crashes most classes come from a majority, and what is at hand goes unused.
            int crashes = random.nextBoolean() ? n - 1 : 1 + random.nextInt(n - 1);
            List<List<Guarantee>> known = classes.computeIfAbsent(n, Questions::classes);
            Planner planner = Planner.forGroup(n, crashes);
            for (int count = 1 + random.nextInt(2); count > 0; count--) {
                planner = planner.withInput(Questions.draw(known, random));
            }
            if (random.nextInt(4) == 0) {
                planner = planner.withInput(Guarantee.of("registers"));
            }
            if (random.nextInt(8) == 0) {
                planner = planner.withTiming(Timing.EVENTUAL_UNKNOWN_BOUND);
            }
            Guarantee want = Questions.draw(known, random);
            Plan plan = planner.plan(want);
            if (!plan.steps().isEmpty() && canBeFed(plan) && !want.classId().equals(JUDGED_BY_ITS_INPUT)) {
                return new Case(n, crashes, want, plan);
            }
        }
    }

    /** The sweep has no scripted input for a class that no entry takes. */
    private static boolean canBeFed(Plan plan) {
        Set<String> taken = Questions.CATALOG.algorithms().stream()
                .flatMap(algorithm -> algorithm.signatures().stream())
                .flatMap(signature -> signature.needs().stream())
                .map(ClassTerm::classId)
                .collect(Collectors.toSet());
        return plan.inputs().stream().allMatch(input -> taken.contains(input.classId()));
    }

    private static Optional<String> failureOf(Case drawn, long seed) {
        Plan plan = drawn.plan();
        Plan.Step last = Iterables.getLast(plan.steps());
        // An exponential agreement ends in time only on the quick links that the sweep draws for its id.
        boolean slow = last.algorithm().kind() == Algorithm.Kind.AGREEMENT
                && last.algorithm().load() == Algorithm.Load.EXPONENTIAL;
        Algorithm.Builder entry = Algorithm.builder(slow ? last.algorithm().id() : "chain", Algorithm.Kind.REDUCTION);
        // A problem's workload may read the settings of the algorithm that it drives.
        last.arguments().forEach((name, value) -> entry.parameter(Parameter.of(name, "the last step's", value)));
        Algorithm chain = entry.summary(plan.toString())
                .gives(
                        term(drawn.want()),
                        plan.inputs().stream().map(PlannedChainsTest::term).toArray(ClassTerm[]::new))
                .assuming(Assumptions.of(plan.timing())
                        .withNodes(drawn.nodes(), drawn.nodes())
                        .withMaxCrashes(arguments -> drawn.crashes()))
                .cost(Load.QUADRATIC, "that of its steps")
                .reference("those of its steps")
                .build((node, arguments) -> {
                    Map<Guarantee, Object> inputs = new LinkedHashMap<>();
                    plan.inputs().forEach(input -> inputs.put(input, arguments.input(inputs.size(), Object.class)));
                    return plan.start(node, Object.class, inputs);
                });
        try {
            Sweep.of(chain).run(seed).orThrow();
            return Optional.empty();
        } catch (AssertionError | RuntimeException e) {
            return Optional.of("seed " + seed + ": " + plan + "\n" + e + "\n");
        }
    }

    private static ClassTerm term(Guarantee guarantee) {
        ClassTerm term = ClassTerm.of(guarantee.classId());
        for (int subscript : guarantee.parameters()) {
            term = term.with(String.valueOf(subscript), arguments -> subscript);
        }
        return term;
    }
}
