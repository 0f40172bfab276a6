package org.fdkit.transport.jgroups;

import java.io.IOException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import org.fdkit.spi.Address;
import org.fdkit.spi.Transport;
import org.fdkit.spi.TransportProvider;
import org.fdkit.testkit.transport.TransportConformance;
import org.jgroups.JChannel;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.io.TempDir;

/** The application's channels outlive the transports, so three of them serve all the tests in turn. */
class SharedChannelConformanceTest extends TransportConformance {
    private static final List<String> NAMES = List.of("a", "b", "c");
    private static final List<JChannel> CHANNELS = new ArrayList<>();

    private int opened;

    @BeforeAll
    static void connect(@TempDir Path directory) throws Exception {
        LoopbackStacks stacks = new LoopbackStacks(directory);
        for (String name : NAMES) {
            CHANNELS.add(new JChannel(stacks.withFork().toString()).name(name).connect("application"));
        }
    }

    @AfterAll
    static void disconnect() {
        CHANNELS.forEach(JChannel::close);
    }

    @Override
    protected TransportProvider provider() {
        return new TransportProvider() {
            @Override
            public String scheme() {
                return JGroupsTransportProvider.SCHEME;
            }

            @Override
            public Transport open(Address bind, Transport.Receiver receiver) throws IOException {
                return JGroupsTransportProvider.sharing(CHANNELS.get(NAMES.indexOf(bind.location())))
                        .open(bind, receiver);
            }
        };
    }

    @Override
    protected Address freeAddress() {
        return Address.parse("jgroups://" + NAMES.get(opened++ % NAMES.size()));
    }
}
