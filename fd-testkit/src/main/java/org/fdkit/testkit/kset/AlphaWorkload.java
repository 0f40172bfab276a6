package org.fdkit.testkit.kset;

import static java.time.Duration.ofMillis;

import java.time.Duration;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.TreeSet;
import org.fdkit.ProcessId;
import org.fdkit.problem.Alpha;
import org.fdkit.testkit.SimulatedProcess;
import org.fdkit.testkit.agreement.AgreementChecks;
import org.fdkit.testkit.check.Event;
import org.fdkit.testkit.check.Trace;
import org.fdkit.testkit.check.Verdict;
import org.fdkit.testkit.internal.Draws;
import org.fdkit.testkit.sweep.Run;
import org.fdkit.testkit.sweep.Workload;

/** Has each process call an {@code Alpha<String>} in its own rounds, one after another, at times that make them collide. */
final class AlphaWorkload implements Workload {
    /** Later rounds take too long to simulate by the thousand. */
    private static final int LAST_ROUND = 8;

    private record Called(int round, int life, String value) {}

    private record Returned(int round, Optional<String> value) {}

    private final Run run;
    private final int k;
    private final Duration spread;
    private final Map<ProcessId, Integer> nextRounds = new HashMap<>();

    AlphaWorkload(Run run, int k) {
        this.run = run;
        this.k = k;
        spread = Draws.pick(
                run.random(),
                List.of(ofMillis(10), ofMillis(300), run.scenario().stabilisation()));
    }

    @Override
    @SuppressWarnings({"unchecked", "FutureReturnValueIgnored"}) // It carries text; a call that fails never returned.
    public void drive(SimulatedProcess<?> process, Object started) {
        run.after(Draws.between(run.random(), Duration.ZERO, spread), process, () -> {
            int round = nextRounds.getOrDefault(process.id(), run.ids().indexOf(process.id()) + 1);
            if (round <= Math.min(LAST_ROUND, run.arguments().integer("max-round"))) {
                nextRounds.put(process.id(), round + run.ids().size());
                String value = run.random().nextInt(10) + "/" + round;
                process.record(new Called(round, process.starts(), value));
                ((Alpha<String>) started).propose(round, value).thenAccept(result -> {
                    process.record(new Returned(round, result));
                    drive(process, started);
                });
            }
        });
    }

    @Override
    public Verdict judge(Trace trace) {
        List<Event<Called>> calls = trace.events(Called.class);
        Set<String> values = new TreeSet<>();
        Set<Integer> returned = new HashSet<>();
        for (Event<Returned> event : trace.events(Returned.class)) {
            Returned result = event.value();
            returned.add(result.round());
            result.value().ifPresent(values::add);
            boolean justified = calls.stream()
                    .filter(call -> call.order() < event.order())
                    .map(Event::value)
                    .anyMatch(call -> result.value()
                            .map(value -> call.round() <= result.round()
                                    && call.value().equals(value))
                            .orElse(call.round() > result.round()));
            if (!justified || values.size() > k) {
                String problem =
                        justified ? "that makes " + values + ", and the limit is " + k : "no call so far allows that";
                return Verdict.violated(
                        trace,
                        event.process(),
                        event.time(),
                        "round " + result.round() + " gave " + result.value() + ", but " + problem);
            }
        }
        return calls.stream()
                .filter(call -> AgreementChecks.isLastingLife(
                                trace, call.process(), call.value().life())
                        && !returned.contains(call.value().round()))
                .findFirst()
                .map(call -> Verdict.notConverged(
                        trace,
                        call.process(),
                        call.time(),
                        "round " + call.value().round() + " never returned"))
                .orElse(Verdict.passed());
    }
}
