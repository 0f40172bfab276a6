package org.fdkit.detectors.standard;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.BitSet;
import java.util.List;
import java.util.concurrent.TimeUnit;
import org.fdkit.ProcessId;
import org.fdkit.spi.Context;
import org.fdkit.spi.MalformedMessageException;
import org.fdkit.spi.MessageReader;
import org.fdkit.spi.MessageWriter;
import org.jspecify.annotations.Nullable;

/** Writes and reads the detector's messages. Each begins with the sender's own report and clock. */
final class Messenger {
    static final int HEARTBEAT = 0;
    static final int PROBE = 1;
    static final int ANSWER = 2;
    /** Asks a helper to probe a third member. The helper sends a receipt at once, and passes on any answer. */
    static final int RELAY = 3;

    static final int RECEIPT = 4;
    static final int RELAYED_PROBE = 5;
    static final int ANSWER_TO_RELAY = 6;
    static final int RELAYED_ANSWER = 7;
    /** Reports that are spreading right now. */
    static final int NEWS = 8;
    /** Reports of unknown age. */
    static final int REPAIR = 9;

    static final int REPAIR_REQUEST = 10;
    static final int VOUCH = 11;
    /** Tells a process that an earlier life under its id had reached a version. */
    static final int PREDECESSOR = 12;

    private static final int KIND_MASK = 0x1f;
    private static final int DEAF = 0x20;
    private static final int UNFIT = 0x40;
    private static final int WOKEN = 0x80;
    private static final int LONGEST_HEADER = 24;

    /**
     * The start of every message.
     *
     * @param kind what follows
     * @param sender the sender's report on itself
     * @param millis its uptime, which wraps around
     * @param deaf whether it has heard nobody for a long time
     * @param woken whether it has just come out of a long pause
     */
    record Header(int kind, Report sender, int millis, boolean deaf, boolean woken) {}

    private final Context context;
    private final Ledger ledger;
    private final Vitals vitals;

    Messenger(Context context, Ledger ledger, Vitals vitals) {
        this.context = context;
        this.ledger = ledger;
        this.vitals = vitals;
    }

    MessageWriter message(int kind) {
        Report own = ledger.own();
        int flags = (vitals.isDeaf() ? DEAF : 0)
                | (own.state() == Report.State.UNFIT ? UNFIT : 0)
                | (vitals.hasJustWoken() ? WOKEN : 0);
        return context.message()
                .writeByte(kind | flags)
                .writeCount(own.version())
                .writeCount(own.born())
                .writeInt((int) TimeUnit.NANOSECONDS.toMillis(vitals.uptime()));
    }

    Header readHeader(ProcessId from, MessageReader message) {
        int first = message.readByte();
        Report.State state = (first & UNFIT) != 0 ? Report.State.UNFIT : Report.State.ALIVE;
        Report sender = new Report(from, readVersion(message), readVersion(message), state, null);
        return new Header(first & KIND_MASK, sender, message.readInt(), (first & DEAF) != 0, (first & WOKEN) != 0);
    }

    /** A probe carries its time of sending and the answer echoes it, so neither side keeps anything. */
    void probe(ProcessId peer) {
        context.send(peer, message(PROBE).writeCount(vitals.uptime()));
    }

    void relay(ProcessId helper, ProcessId target) {
        context.send(helper, writeId(message(RELAY).writeCount(vitals.uptime()), target));
    }

    /** Reads an echoed time, which cannot lie in the future. */
    long readEcho(MessageReader message) {
        return vitals.timeAt(Math.min(message.readCount(), vitals.uptime()));
    }

    /** Returns the messages that hold these reports. */
    List<MessageWriter> pages(int kind, Iterable<Report> reports) {
        List<MessageWriter> pages = new ArrayList<>();
        MessageWriter page = null;
        for (Report report : reports) {
            MessageWriter entry = write(report);
            if (entry.size() > context.maxMessageBytes() - LONGEST_HEADER) {
                entry = write(report.accusedBy(null, report.state()));
            }
            if (page == null || page.size() + entry.size() > context.maxMessageBytes()) {
                page = message(kind);
                pages.add(page);
            }
            page.append(entry);
        }
        return pages;
    }

    /** Returns the messages that hold these ranks, each a run of bytes of the bitmap and its offset. */
    List<MessageWriter> pages(BitSet ranks) {
        byte[] bits = ranks.toByteArray();
        int room = context.maxMessageBytes() - 2 * LONGEST_HEADER;
        List<MessageWriter> pages = new ArrayList<>();
        for (int offset = 0; offset < bits.length; offset += room) {
            byte[] run = Arrays.copyOfRange(bits, offset, Math.min(bits.length, offset + room));
            pages.add(message(VOUCH).writeCount(offset).writeBytes(run));
        }
        return pages;
    }

    BitSet readRanks(MessageReader message) {
        int size = ledger.members().size();
        int offset = message.readCount(size / Byte.SIZE);
        byte[] run = message.readBytes();
        byte[] bits = new byte[offset + run.length];
        System.arraycopy(run, 0, bits, offset, run.length);
        return BitSet.valueOf(bits).get(0, size);
    }

    MessageWriter write(Report report) {
        MessageWriter fields = writeId(context.message(), report.subject())
                .writeCount(report.version())
                .writeCount(report.born())
                .writeByte(Report.STATES.indexOf(report.state()))
                .writeBoolean(report.accuser() != null);
        if (report.accuser() != null) {
            writeId(fields, report.accuser());
        }
        return context.message().writeMessage(fields);
    }

    /** Reads a report; null if it has a state that this version does not know, or is about someone who is no member. */
    @Nullable
    Report readReport(MessageReader message) {
        MessageReader fields = message.readMessage();
        ProcessId subject = readId(fields);
        long version = readVersion(fields);
        long born = readVersion(fields);
        int state = fields.readByte();
        ProcessId accuser = fields.readBoolean() ? readId(fields) : null;
        return state < Report.STATES.size() && ledger.members().contains(subject)
                ? new Report(subject, version, born, Report.STATES.get(state), accuser)
                : null;
    }

    /** Ranks are shorter, but only a fixed group agrees on them. */
    MessageWriter writeId(MessageWriter message, ProcessId id) {
        return context.hasFixedGroup() ? message.writeMember(id) : message.writeId(id);
    }

    ProcessId readId(MessageReader message) {
        return context.hasFixedGroup() ? message.readMember() : message.readId();
    }

    static long readVersion(MessageReader message) {
        long version = message.readCount();
        if (version == 0) {
            throw new MalformedMessageException("a version is zero, but they count from one");
        }
        return version;
    }
}
