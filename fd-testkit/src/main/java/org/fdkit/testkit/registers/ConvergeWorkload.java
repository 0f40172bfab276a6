package org.fdkit.testkit.registers;

import static java.time.Duration.ofMillis;

import java.time.Duration;
import java.util.EnumSet;
import java.util.List;
import java.util.Set;
import java.util.TreeSet;
import java.util.stream.Collectors;
import org.fdkit.Guarantee;
import org.fdkit.ProcessId;
import org.fdkit.problem.Convergence;
import org.fdkit.problem.Convergence.Grade;
import org.fdkit.testkit.SimulatedProcess;
import org.fdkit.testkit.check.Event;
import org.fdkit.testkit.check.Trace;
import org.fdkit.testkit.check.Verdict;
import org.fdkit.testkit.internal.Draws;
import org.fdkit.testkit.sweep.Run;
import org.fdkit.testkit.sweep.Workload;

/** Has each process propose one of a few values, in a burst or apart, and checks what {@link Convergence} promises. */
final class ConvergeWorkload implements Workload {
    private record Proposed(String value) {}

    private record Returned(Grade grade, String value) {}

    private final Run run;
    private final int k;
    private final int values;
    private final Duration start;
    private final Duration spread;

    ConvergeWorkload(Guarantee problem, Run run) {
        this.run = run;
        k = problem.k();
        values = Draws.between(run.random(), 1, run.ids().size() * 2);
        start = Draws.between(run.random(), Duration.ZERO, run.scenario().stabilisation());
        spread = ofMillis(Draws.pick(run.random(), List.of(0, 20, 200, 2000)));
    }

    @Override
    @SuppressWarnings("FutureReturnValueIgnored") // A call that fails is judged as one that never returned.
    public void drive(SimulatedProcess<?> process, Object started) {
        @SuppressWarnings("unchecked") // What the catalog starts carries text.
        Convergence<String> object = (Convergence<String>) started;
        String value = "v" + run.random().nextInt(values);
        run.after(start.plus(Draws.between(run.random(), Duration.ZERO, spread)), process, () -> {
            process.record(new Proposed(value));
            object.propose(value).thenAccept(result -> process.record(new Returned(result.grade(), result.value())));
        });
    }

    @Override
    public Verdict judge(Trace trace) {
        Set<String> returned = new TreeSet<>();
        Set<Grade> grades = EnumSet.noneOf(Grade.class);
        Set<ProcessId> waiting = new TreeSet<>(trace.correct());
        for (Event<Returned> event : trace.events(Returned.class)) {
            // What is proposed later excuses nothing: the run could have ended here.
            Set<String> proposed = trace.events(Proposed.class).stream()
                    .filter(proposal -> proposal.order() < event.order())
                    .map(proposal -> proposal.value().value())
                    .collect(Collectors.toCollection(TreeSet::new));
            returned.add(event.value().value());
            grades.add(event.value().grade());
            waiting.remove(event.process());
            boolean valid = proposed.containsAll(returned)
                    && (!grades.contains(Grade.COMMIT) || (returned.size() <= k && !grades.contains(Grade.ABORT)))
                    && (proposed.size() > k || event.value().grade() == Grade.COMMIT);
            if (!valid) {
                return Verdict.violated(
                        trace,
                        event.process(),
                        event.time(),
                        "with k = " + k + " and the proposals " + proposed + ", " + returned + " are returned with "
                                + grades);
            }
        }
        return waiting.isEmpty()
                ? Verdict.passed()
                : Verdict.notConverged(trace, waiting.iterator().next(), trace.end(), "its call has not returned");
    }
}
