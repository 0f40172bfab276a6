package org.fdkit.testkit.classic;

import static java.time.Duration.ofMillis;
import static java.util.Objects.requireNonNull;

import com.google.common.base.Splitter;
import java.time.Duration;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeMap;
import org.fdkit.ProcessId;
import org.fdkit.Quorum;
import org.fdkit.QuorumOracle;
import org.fdkit.spi.Durations;
import org.fdkit.testkit.Datagram;
import org.fdkit.testkit.SimulatedProcess;
import org.fdkit.testkit.check.Checkers;
import org.fdkit.testkit.check.Trace;
import org.fdkit.testkit.check.Verdict;
import org.fdkit.testkit.sweep.Run;
import org.fdkit.testkit.sweep.Workload;
import org.jspecify.annotations.Nullable;

/**
 * Holds a quorum's availability against the datagrams on the wire. A quorum may be available only if each member may
 * have echoed something recent, and on links that are quick enough it must end up available. Paused processes are asked
 * too, since they could wake at any instant.
 *
 * <p>A datagram counts once it is sent over a link that is not cut, so loss and delay can hide a fault but not feign one.
 */
final class AvailabilityWorkload implements Workload {
    private static final Duration SAMPLE_PERIOD = ofMillis(20);

    /** The bound must exceed three round trips. */
    private static final int DELAYS_PER_BOUND = 6;

    private record Offence(ProcessId process, Duration time, String reason) {}

    /** One life of one process. The maps hold readings of its own clock. */
    private static final class Asker {
        final SimulatedProcess<?> process;
        final QuorumOracle oracle;
        final Map<ProcessId, Long> lastSent = new HashMap<>();
        final Map<ProcessId, Long> lastEchoed = new HashMap<>();
        Quorum heard = new Quorum(Set.of(), false);
        Duration lastAvailable = Duration.ZERO;
        Duration lastUnavailable = Duration.ZERO;

        Asker(SimulatedProcess<?> process, QuorumOracle oracle) {
            this.process = process;
            this.oracle = oracle;
        }
    }

    private final Run run;
    private final Duration detectWithin;
    private final Map<ProcessId, Asker> askers = new TreeMap<>();
    private @Nullable Offence offence;

    AvailabilityWorkload(Run run) {
        this.run = run;
        detectWithin = run.arguments().duration("detect-within");
        run.simulation().observe(this::onSent);
        run.simulation().every(SAMPLE_PERIOD, () -> askers.values().forEach(this::sample));
    }

    @Override
    public void drive(SimulatedProcess<?> process, Object started) {
        Asker asker = new Asker(process, (QuorumOracle) started);
        askers.put(process.id(), asker);
        // What it sent as it started has gone by already.
        run.ids().forEach(peer -> asker.lastSent.put(peer, process.nanoTime()));
        asker.oracle.addListener(quorum -> asker.heard = quorum);
    }

    @Override
    public Verdict judge(Trace trace) {
        return offence != null
                ? Verdict.violated(trace, offence.process(), offence.time(), offence.reason())
                : Checkers.eventually(this::endsUpAvailable).check(trace);
    }

    private void onSent(Datagram datagram) {
        if (!run.simulation().isLinked(datagram.from(), datagram.to())) {
            return;
        }
        Asker sender = askers.get(datagram.from());
        if (sender != null) {
            sender.lastSent.put(datagram.to(), sender.process.nanoTime());
        }
        Asker receiver = askers.get(datagram.to());
        if (receiver != null) {
            receiver.lastEchoed.put(datagram.from(), requireNonNull(receiver.lastSent.get(datagram.from())));
        }
    }

    private void sample(Asker asker) {
        if (!asker.process.isUp()) {
            return;
        }
        boolean available = asker.oracle.isAvailable();
        if (available) {
            requireEchoes(
                    asker, asker.oracle.quorum(), detectWithin.dividedBy(10).multipliedBy(9), "it says");
        }
        // The last tenth of the bound is for telling listeners, which cannot be done in a pause.
        if (asker.heard.available() && !asker.process.isPaused()) {
            requireEchoes(asker, asker.heard.members(), detectWithin, "its listeners believe");
        }
        if (available && asker.heard.available()) {
            asker.lastAvailable = asker.process.now();
        } else {
            asker.lastUnavailable = asker.process.now();
        }
    }

    private void requireEchoes(Asker asker, Set<ProcessId> quorum, Duration window, String who) {
        for (ProcessId member : quorum) {
            Long echoed = asker.lastEchoed.get(member);
            boolean fresh = echoed != null && asker.process.nanoTime() - echoed <= window.toNanos();
            if (offence == null && !fresh && !member.equals(asker.process.id())) {
                offence = new Offence(
                        asker.process.id(),
                        asker.process.now(),
                        "availability: " + who + " that " + quorum + " is available, but " + member
                                + " has echoed nothing sent in the last " + Durations.format(window));
            }
        }
    }

    /** Where datagrams are lost or late a quorum may lapse at any time, so it need only be available now and then. */
    private Verdict endsUpAvailable(Trace trace) {
        List<String> link =
                Splitter.on(' ').omitEmptyStrings().splitToList(run.scenario().links());
        if (Durations.parse(link.get(1)).multipliedBy(DELAYS_PER_BOUND).compareTo(detectWithin) >= 0) {
            return Verdict.passed();
        }
        boolean flawless = link.stream().skip(2).allMatch(flaw -> flaw.startsWith("duplication"));
        for (ProcessId id : trace.correct()) {
            Asker asker = requireNonNull(askers.get(id));
            if (asker.lastAvailable.compareTo(trace.tailStart()) < 0
                    || (flawless && asker.lastUnavailable.compareTo(trace.tailStart()) >= 0)) {
                return Verdict.notConverged(
                        trace, id, asker.lastUnavailable, "availability: enough voters answer, but it has no quorum");
            }
        }
        return Verdict.passed();
    }
}
