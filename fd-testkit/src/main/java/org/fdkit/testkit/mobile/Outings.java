package org.fdkit.testkit.mobile;

import static java.time.Duration.ofMillis;

import java.time.Duration;
import java.util.Collection;
import java.util.List;
import java.util.Random;
import org.fdkit.ProcessId;
import org.fdkit.output.Disconnections;
import org.fdkit.problem.Disconnectable;
import org.fdkit.testkit.SimulatedProcess;
import org.fdkit.testkit.check.Checkers;
import org.fdkit.testkit.check.Event;
import org.fdkit.testkit.check.Span;
import org.fdkit.testkit.check.Trace;
import org.fdkit.testkit.check.Verdict;
import org.fdkit.testkit.internal.Draws;
import org.fdkit.testkit.sweep.Fault;
import org.fdkit.testkit.sweep.Run;
import org.fdkit.testkit.sweep.Scenario;

/** The verb {@code disconnect P D}: a process announces a departure, and after the duration D its return. */
final class Outings {
    static final String VERB = "disconnect";

    /** What the application asked for. */
    record Request(boolean away) {}

    private Outings() {}

    static void play(Run run, Fault fault) {
        SimulatedProcess<?> process = run.simulation().process(fault.process(0));
        run.after(Duration.ZERO, process, () -> {
            if (process.get() instanceof Disconnectable roamer) {
                process.record(new Request(true));
                roamer.disconnect();
                // A pause may have put off the departure, but must not put off the return.
                Duration left = fault.time().plus(fault.duration(1)).minus(process.now());
                run.after(left.isNegative() ? Duration.ZERO : left, process, () -> {
                    process.record(new Request(false));
                    roamer.reconnect();
                });
            }
        });
    }

    /** Sends some of the candidates on an outing that ends before stabilisation. */
    static Scenario add(Scenario drawn, Collection<ProcessId> candidates, Random random) {
        Scenario scenario = drawn;
        Duration latest = drawn.stabilisation().minusMillis(100);
        for (ProcessId process : Draws.someOf(random, candidates, 0.5)) {
            Duration start = Draws.between(random, ofMillis(1), latest.minusMillis(1));
            scenario = scenario.withFault(
                    Fault.at(start, VERB, process, Draws.between(random, ofMillis(1), latest.minus(start))));
        }
        return scenario;
    }

    /** Checks that each request changed the process's own counter to the parity asked for. */
    static Verdict announced(Trace trace) {
        List<Span<Disconnections>> answers = trace.answers(Disconnections.class);
        for (Event<Request> request : trace.events(Request.class)) {
            if (answers.stream()
                            .noneMatch(span -> span.process().equals(request.process())
                                    && span.from().equals(request.time())
                                    && span.value().isDisconnected(span.process())
                                            == request.value().away())
                    && trace.lifecycle().stream()
                            .noneMatch(event -> event.time().equals(request.time()))) {
                return Verdict.violated(
                        trace, request.process(), request.time(), request.value() + " was not announced");
            }
        }
        return Checkers.inTail(trace, answers, span -> !span.value().isDisconnected(span.process()), "be back");
    }
}
