package org.fdkit.tests.faults;

import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import org.fdkit.Node;
import org.fdkit.ProcessId;
import org.fdkit.spi.Channel;
import org.fdkit.spi.Context;
import org.fdkit.spi.MessageReader;
import org.fdkit.spi.Protocol;

/** A protocol that sends text and keeps what it receives. */
final class Inbox implements Protocol {
    final List<String> received = Collections.synchronizedList(new ArrayList<>());
    final Context context;

    private Inbox(Context context) {
        this.context = context;
    }

    static Inbox on(Node node) {
        return node.attach(Channel.of("inbox"), Inbox::new);
    }

    void send(ProcessId to, String text) {
        context.send(to, context.message().writeString(text));
    }

    boolean sendReliably(ProcessId to, String text) {
        // A test calls from outside the node's loop, which must take a turn to send it at once.
        context.execute(() -> {});
        return context.sendReliably(to, context.message().writeString(text));
    }

    @Override
    public void start() {}

    @Override
    public void onMessage(ProcessId from, MessageReader message) {
        received.add(message.readString());
    }
}
