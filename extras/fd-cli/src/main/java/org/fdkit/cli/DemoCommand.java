package org.fdkit.cli;

import com.google.gson.JsonObject;
import java.io.IOException;
import java.time.Duration;
import java.util.Collections;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.OptionalLong;
import java.util.Set;
import java.util.concurrent.Callable;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.concurrent.TimeoutException;
import java.util.concurrent.locks.LockSupport;
import java.util.function.BooleanSupplier;
import org.fdkit.spi.Durations;
import picocli.CommandLine.Command;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Spec;

@Command(
        name = "demo",
        description = "Runs five processes over loopback UDP, kills the leader, and times what the others make of it.",
        footer = {"%nExample:", "  fdkit demo"})
@SuppressWarnings("NullAway.Init") // Picocli sets the field.
final class DemoCommand implements Callable<Integer> {
    private static final List<String> IDS = List.of("a", "b", "c", "d", "e");
    private static final Duration PATIENCE = Duration.ofSeconds(60);
    /** The group runs undisturbed for this long, so that the kill does not fall among the JVMs' start-up work. */
    private static final Duration CALM = Duration.ofSeconds(1);

    private static final long POLL_NANOS = 5_000_000;

    @Spec
    CommandSpec spec;

    private final List<AgentProcess> agents = new CopyOnWriteArrayList<>();
    /** For each kind of event, the milliseconds from the kill to the latest one. */
    private final Map<String, Double> latest = new ConcurrentHashMap<>();

    private volatile OptionalLong killedAt = OptionalLong.empty();

    @Override
    public Integer call() throws IOException {
        try {
            formGroup();
            killLeader();
            return 0;
        } catch (TimeoutException e) {
            spec.commandLine().getErr().println("fdkit: the demo failed: " + e.getMessage());
            return 1;
        } finally {
            killedAt = OptionalLong.empty();
            agents.forEach(AgentProcess::close);
        }
    }

    private void formGroup() throws IOException, TimeoutException {
        say("Starting five processes on loopback UDP, each set to notice silence within 1 s.");
        LoopbackGroup group = new LoopbackGroup(IDS);
        long start = System.nanoTime();
        for (String id : IDS) {
            // Five JVMs that start at once would each warn that they were short of CPU.
            ProcessBuilder launcher = AgentProcess.launcher("-Dorg.slf4j.simpleLogger.defaultLogLevel=error");
            List<String> options = group.options(id);
            options.add("--detect-within=1s");
            AgentProcess agent = new AgentProcess(launcher, id, options, event -> show(id, event));
            agents.add(agent);
            say(String.format(Locale.ROOT, "  %s  udp://%s  pid %d", id, group.address(id), agent.process.pid()));
        }
        await("the group to form", Duration.ZERO, () -> agents.stream().allMatch(AgentProcess::isReady));
        say(String.format(Locale.ROOT, "All five see each other after %.0f ms.", millisSince(start)));
        await("one leader", CALM, () -> agreeThatOnlyTheseFailed(Set.of()));
        say("Leader: " + leader() + ". Quorum at " + agents.get(0).id + ": "
                + String.join(", ", agents.get(0).availableQuorum()) + ".");
    }

    private void killLeader() throws TimeoutException {
        AgentProcess victim = agents.remove(IDS.indexOf(leader()));
        say("");
        say("Killing the leader, " + victim.id + ", with no warning (kill -9 " + victim.process.pid() + ").");
        killedAt = OptionalLong.of(System.nanoTime());
        victim.close();
        await("the survivors to agree", Duration.ZERO, () -> agreeThatOnlyTheseFailed(Set.of(victim.id)));
        killedAt = OptionalLong.empty();
        say("");
        say("All four survivors suspect " + victim.id + after("suspect"));
        say("All four follow the new leader, " + leader() + "," + after("leader"));
        say("All four have an available quorum without " + victim.id + after("quorum"));
    }

    private String after(String kind) {
        Double millis = latest.get(kind);
        return millis == null ? ", as they had before." : String.format(Locale.ROOT, " after %.0f ms.", millis);
    }

    private String leader() {
        return agents.get(0).leaders().get(0);
    }

    private boolean agreeThatOnlyTheseFailed(Set<String> failed) {
        List<String> leaders = agents.get(0).leaders();
        return leaders.size() == 1
                && Collections.disjoint(leaders, failed)
                && agents.stream()
                        .allMatch(agent -> agent.suspects().equals(failed)
                                && agent.leaders().equals(leaders)
                                && !agent.availableQuorum().isEmpty()
                                && Collections.disjoint(agent.availableQuorum(), failed));
    }

    private void await(String what, Duration holdingFor, BooleanSupplier condition) throws TimeoutException {
        long start = System.nanoTime();
        long lastFalse = start;
        while (System.nanoTime() - start < PATIENCE.toNanos()) {
            for (AgentProcess agent : agents) {
                if (!agent.process.isAlive()) {
                    throw new TimeoutException(
                            "process " + agent.id + " exited with status " + agent.process.exitValue());
                }
            }
            if (!condition.getAsBoolean()) {
                lastFalse = System.nanoTime();
            } else if (System.nanoTime() - lastFalse >= holdingFor.toNanos()) {
                return;
            }
            LockSupport.parkNanos(POLL_NANOS);
        }
        throw new TimeoutException("waited " + Durations.format(PATIENCE) + " for " + what);
    }

    private void show(String id, JsonObject event) {
        OptionalLong since = killedAt;
        if (since.isEmpty()) {
            return;
        }
        double millis = millisSince(since.getAsLong());
        String kind = event.get("event").getAsString();
        String text = switch (kind) {
            case "suspect", "trust" ->
                kind + "s " + event.get("peer").getAsString() + " ("
                        + event.get("cause").getAsString().replace('_', ' ') + ")";
            case "leader" -> "follows leader " + String.join(", ", AgentProcess.names(event, "leaders"));
            case "quorum" ->
                event.get("available").getAsBoolean()
                        ? "has quorum " + String.join(", ", AgentProcess.names(event, "members"))
                        : "has no quorum";
            default -> kind;
        };
        latest.merge(kind, millis, Math::max);
        say(String.format(Locale.ROOT, "  %7.1f ms  %s %s", millis, id, text));
    }

    private static double millisSince(long start) {
        return (System.nanoTime() - start) / 1e6;
    }

    private void say(String line) {
        spec.commandLine().getOut().println(line);
    }
}
