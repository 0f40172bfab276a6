package org.fdkit.testkit.classic;

import static java.time.Duration.ofMillis;

import java.time.Duration;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import org.fdkit.ProcessId;
import org.fdkit.problem.RequestMonitor;
import org.fdkit.testkit.SimulatedProcess;
import org.fdkit.testkit.check.Event;
import org.fdkit.testkit.check.Trace;
import org.fdkit.testkit.check.Verdict;
import org.fdkit.testkit.internal.Draws;
import org.fdkit.testkit.sweep.Run;
import org.fdkit.testkit.sweep.Workload;

/**
 * Has every process send requests to random peers. Each request must end in its reply or in one suspicion, and in the
 * tail a correct server is never suspected.
 */
final class RequestWorkload implements Workload {
    private record Asked(long request, ProcessId server) {}

    private record Ended(long request, boolean suspected) {}

    private final Run run;
    private final Duration timeout;
    private final Duration longestWork;
    private long requests;

    /** Takes the longest service time, in per cent of the timeout. */
    RequestWorkload(Run run, int longestWorkPercent) {
        this.run = run;
        this.timeout = run.arguments().duration("timeout");
        this.longestWork = timeout.multipliedBy(longestWorkPercent).dividedBy(100);
    }

    @Override
    public void drive(SimulatedProcess<?> client, Object started) {
        run.after(upTo(timeout), client, () -> {
            List<ProcessId> peers =
                    run.ids().stream().filter(id -> !id.equals(client.id())).toList();
            ask(client, (RequestMonitor) started, run.simulation().process(Draws.pick(run.random(), peers)));
            drive(client, started);
        });
    }

    private void ask(SimulatedProcess<?> client, RequestMonitor monitor, SimulatedProcess<?> server) {
        long request = ++requests;
        client.record(new Asked(request, server.id()));
        RequestMonitor.Handle waiting =
                monitor.expect(server.id(), request, () -> client.record(new Ended(request, true)));
        Runnable onReply = () -> {
            waiting.close();
            client.record(new Ended(request, false));
        };
        run.after(transit(), server, () -> {
            RequestMonitor.Handle working = ((RequestMonitor) server.get()).serve(client.id(), request);
            run.after(upTo(longestWork), server, () -> {
                working.close();
                run.after(transit(), client, onReply);
            });
        });
    }

    @Override
    public Verdict judge(Trace trace) {
        Set<Long> ended = new HashSet<>();
        Set<Long> suspected = new HashSet<>();
        for (Event<Ended> event : trace.events(Ended.class)) {
            if (!ended.add(event.value().request()) && event.value().suspected()) {
                return Verdict.violated(
                        trace, event.process(), event.time(), "a request that had ended raised a suspicion");
            }
            if (event.value().suspected()) {
                suspected.add(event.value().request());
            }
        }
        Duration latestDue = trace.end().minus(longestWork).minus(timeout.multipliedBy(2));
        Verdict verdict = Verdict.failed(Verdict.Kind.NOT_CONVERGED, trace, "no request of the tail is due yet");
        for (Event<Asked> event : trace.events(Asked.class)) {
            if (!trace.correct().contains(event.process()) || event.time().compareTo(latestDue) > 0) {
                continue;
            }
            Asked asked = event.value();
            if (!ended.contains(asked.request())) {
                return Verdict.notConverged(
                        trace, event.process(), event.time(), "a request to " + asked.server() + " never ends");
            }
            if (event.time().compareTo(trace.tailStart()) >= 0) {
                if (suspected.contains(asked.request()) && trace.correct().contains(asked.server())) {
                    return Verdict.notConverged(
                            trace, event.process(), event.time(), "the correct " + asked.server() + " is suspected");
                }
                verdict = Verdict.passed();
            }
        }
        return verdict;
    }

    private Duration transit() {
        return upTo(timeout.dividedBy(10));
    }

    private Duration upTo(Duration longest) {
        return Draws.between(run.random(), ofMillis(1), longest);
    }
}
