package org.fdkit.detectors.standard;

import static java.util.Objects.requireNonNull;

import com.google.common.collect.Sets;
import java.time.Duration;
import org.fdkit.Cause;
import org.fdkit.ProcessId;
import org.fdkit.spi.Context;
import org.fdkit.spi.Members;
import org.fdkit.spi.MessageReader;
import org.fdkit.spi.Protocol;

/**
 * Watches two neighbours on a ring, probes hard before accusing, and lets the accused refute.
 *
 * <p><b>Guarantee:</b> eventually perfect (◇P). The ring gives weak completeness, since the live member next to a crashed
 * one watches it; spreading accusations, which only the accused can outbid, makes it strong.
 *
 * <p><b>Assumption:</b> after some unknown time nothing is lost, and delay and process speed have unknown bounds. The
 * measured round trip and the patience earned by recent mistakes both fade, so they bring accuracy soon but do not
 * promise it. The promise rests on a floor for each peer, which rises by a thousandth of {@code detectWithin} with each
 * mistake about it and falls only when that peer restarts.
 *
 * <p><b>Cost:</b> per process, five small datagrams per {@code detectWithin} at any size, O(log n) more for each change,
 * and a few bits for each member that has never failed.
 *
 * <p><b>Reference:</b> ours. Indirect probes and refutation are from Das, Gupta and Motivala, 2002, "SWIM: Scalable
 * Weakly-consistent Infection-style Process Group Membership Protocol"; receipts from Dadgar, Phillips and Currey, 2018,
 * "Lifeguard: Local Health Awareness for More Accurate Failure Detection".
 */
final class StandardProtocol implements Protocol {
    private static final int HEARTBEATS_PER_SAMPLE = 64;
    private static final int TICKS_PER_BOUND = 4;

    final Context context;
    final Ledger ledger;
    final Links links;
    final Vitals vitals;
    final Gossip gossip;
    final Watches watches;
    final Verdicts verdicts;
    private final Pacing pacing;
    private final Ring ring;
    private final Messenger messenger;
    private final Court court;
    private final Probes probes;
    private long settledChanges = -1;
    private long ticks;

    StandardProtocol(Context context, Pacing pacing) {
        this.context = context;
        this.pacing = pacing;
        ledger = new Ledger(context);
        links = new Links(context, pacing);
        vitals = new Vitals(context, pacing);
        ring = new Ring(context, ledger);
        messenger = new Messenger(context, ledger, vitals);
        gossip = new Gossip(context, pacing, ledger, ring, vitals, messenger);
        verdicts = new Verdicts(context, pacing, ledger);
        court = new Court(this, context, pacing);
        watches = new Watches(context, pacing, ledger, ring, links, vitals, messenger, court);
        probes = new Probes(this, messenger, court);
    }

    @Override
    public void start() {
        verdicts.start();
        gossip.spreadRanks();
        context.every(Duration.ofNanos(pacing.period / 2), this::tick);
        settle();
    }

    @Override
    public void onMessage(ProcessId from, MessageReader message) {
        if (from.equals(context.self()) || !ledger.members().contains(from)) {
            return;
        }
        try {
            Messenger.Header header = messenger.readHeader(from, message);
            Link link = links.to(from);
            boolean wasLive = ledger.isLive(from);
            hear(header, link);
            read(header, link, wasLive, message);
            if (!wasLive && !header.deaf()) {
                gossip.repair(from, link);
            }
        } finally {
            settle();
        }
    }

    @Override
    public void onPeerRestarted(ProcessId peer) {
        Report known = ledger.members().contains(peer) ? ledger.report(peer) : null;
        if (known == null) {
            return;
        }
        Link link = links.to(peer);
        link.newLife();
        // In a large group this node may have had the news long before it next talked to the peer.
        if (known.born() <= Math.max(1, link.versionHeard)) {
            watches.end(peer);
            ledger.doubt(peer, Cause.RESTARTED);
            gossip.notifySuccessor(peer, known.version(), link);
        }
        link.versionHeard = Math.max(link.versionHeard, known.born());
        settle();
    }

    @Override
    public void onPeerLeft(ProcessId peer) {
        if (ledger.members().contains(peer)) {
            Report known = ledger.report(peer);
            court.accuse((known == null ? Report.first(peer) : known).accusedBy(null, Report.State.LEFT));
        }
    }

    @Override
    public void onPeerGone(ProcessId peer) {
        watches.confirmHint(peer);
    }

    @Override
    public void onMembersChanged() {
        Members before = ledger.members();
        Members now = context.members();
        for (ProcessId gone : Sets.difference(before.set(), now.set())) {
            if (requireNonNull(ledger.report(gone)).state() == Report.State.LEFT) {
                verdicts.departed(gone);
            }
            verdicts.release(gone);
            watches.end(gone);
            links.remove(gone);
        }
        for (ProcessId newcomer : Sets.difference(now.set(), before.set())) {
            verdicts.rejoined(newcomer);
            links.joined(newcomer);
        }
        ledger.adopt(now);
        settle();
    }

    @Override
    public void onPause(long nanos) {
        vitals.paused(nanos);
        watches.startAfresh();
    }

    void setFit(boolean fit) {
        court.declare(fit ? Report.State.ALIVE : Report.State.UNFIT);
        settle();
    }

    /** Brings the watches and the output into line with the ledger. Ends every step that may have changed it. */
    void settle() {
        if (settledChanges != ledger.changes()) {
            settledChanges = ledger.changes();
            watches.realign();
            verdicts.publish();
        }
    }

    /** The two sides take turns, so that between them the watchers have a sign of life every half period. */
    private void tick() {
        int side = ticks % 2 == 0 ? 1 : -1;
        ProcessId neighbour = ring.next(context.self(), side);
        if (neighbour != null) {
            Link link = links.to(neighbour);
            context.send(
                    neighbour,
                    messenger
                            .message(Messenger.HEARTBEAT)
                            .writeByte(link.heartbeatsSent)
                            .writeInt(ledger.digest()));
            if (++link.heartbeatsSent % HEARTBEATS_PER_SAMPLE == 0 || link.needsSampling(pacing.window)) {
                messenger.probe(neighbour);
            }
        }
        // Each member that is not live lies in the gaps of two live ones, which keep knocking for ever.
        int gap = ring.gap(side);
        if (gap > 0) {
            messenger.probe(ring.at(side * (1 + (int) (ticks / 2 % gap))));
        }
        if (++ticks % TICKS_PER_BOUND == 0) {
            publishBound();
        }
    }

    private void publishBound() {
        long bound = pacing.detectWithin;
        for (ProcessId peer : watches.neighbours()) {
            bound = Math.max(bound, pacing.bound(links.to(peer), context.now()));
        }
        verdicts.publishBound(bound);
    }

    private void hear(Messenger.Header header, Link link) {
        ProcessId peer = header.sender().subject();
        vitals.heardSomeone();
        // A process that hears nobody is of no use to anyone, and could not refute an accusation.
        if (!header.deaf()) {
            link.heard(header.millis(), context.now());
            link.versionHeard = header.sender().version();
            court.consider(header.sender(), true, header.woken());
            // Peers keep knocking at a node that they cannot hear, which must not make it think that all is well.
            if (header.kind() != Messenger.PROBE) {
                watches.heard(peer, link.aliveAt);
            }
        }
        Report known = ledger.report(peer);
        Cause doubt = ledger.doubts().get(peer);
        if (known != null && doubt == Cause.RESTARTED) {
            gossip.notifySuccessor(peer, known.version(), link);
        } else if (known != null && known.supersedes(header.sender())) {
            gossip.notifySubject(known, link);
        } else if (doubt != null && header.kind() != Messenger.ANSWER && header.kind() != Messenger.PROBE) {
            gossip.probeDoubted(peer, link);
        }
    }

    private void read(Messenger.Header header, Link link, boolean senderWasLive, MessageReader message) {
        ProcessId peer = header.sender().subject();
        switch (header.kind()) {
            case Messenger.HEARTBEAT -> {
                link.heartbeat(message.readByte());
                gossip.compareDigest(peer, message.readInt(), link);
            }
            case Messenger.NEWS ->
                readReports(header, message, senderWasLive && !header.woken() && !vitals.hasJustWoken());
            case Messenger.REPAIR -> readReports(header, message, false);
            case Messenger.REPAIR_REQUEST -> {
                gossip.repair(peer, link);
                if (message.hasMore() && !context.hasFixedGroup()) {
                    watches.question(ledger.liveWhereDiffering(message));
                }
            }
            case Messenger.VOUCH -> {
                if (context.hasFixedGroup() && ledger.hearOf(messenger.readRanks(message))) {
                    gossip.spreadRanks();
                }
            }
            case Messenger.PREDECESSOR -> court.succeed(Messenger.readVersion(message));
            default -> probes.read(header, link, message);
        }
    }

    private void readReports(Messenger.Header header, MessageReader message, boolean fresh) {
        while (message.hasMore()) {
            Report report = messenger.readReport(message);
            if (report != null) {
                court.consider(report, fresh, false);
                if (report.isAccusation() && report.subject().equals(context.self())) {
                    // Any message carries the refutation, and the sender may not be among those that news goes to.
                    messenger.probe(header.sender().subject());
                }
            }
        }
    }
}
