package org.fdkit.testkit.registers;

import static java.time.Duration.ofMillis;

import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.concurrent.CompletableFuture;
import org.fdkit.Node;
import org.fdkit.problem.Locks;
import org.fdkit.testkit.SimulatedProcess;
import org.fdkit.testkit.internal.Draws;
import org.fdkit.testkit.sweep.Registry;
import org.fdkit.testkit.sweep.Run;

/** Locks kept by the simulation itself, which grants them late, in any order, and again once their holder is down. */
final class IdealLocks implements Registry.Provider {
    private static final Duration PERIOD = ofMillis(40);

    private record Request(String name, SimulatedProcess<?> process, CompletableFuture<Locks.Hold> future) {}

    private final Run run;
    private final List<Request> waiting = new ArrayList<>();
    private final Map<String, Request> holders = new TreeMap<>();
    private long tokens;

    IdealLocks(Run run) {
        this.run = run;
        run.simulation().every(PERIOD, this::grantFreeLocks);
    }

    @Override
    public Locks provide(SimulatedProcess<?> process, Node node) {
        return name -> {
            Request request = new Request(name, process, new CompletableFuture<>());
            waiting.add(request);
            return request.future();
        };
    }

    private void grantFreeLocks() {
        holders.values().removeIf(holder -> !holder.process().isUp());
        for (Request request : Draws.shuffled(run.random(), waiting)) {
            if (holders.putIfAbsent(request.name(), request) == null) {
                waiting.remove(request);
                Locks.Hold hold = hold(request, ++tokens);
                run.after(
                        Duration.ZERO, request.process(), () -> request.future().complete(hold));
            }
        }
    }

    private Locks.Hold hold(Request request, long token) {
        return new Locks.Hold() {
            @Override
            public long token() {
                return token;
            }

            @Override
            public void close() {
                holders.remove(request.name(), request);
            }
        };
    }
}
