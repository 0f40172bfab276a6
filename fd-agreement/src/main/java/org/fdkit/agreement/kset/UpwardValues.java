package org.fdkit.agreement.kset;

import java.util.function.BooleanSupplier;
import org.fdkit.ProcessId;
import org.fdkit.agreement.support.InstanceContext;
import org.fdkit.agreement.support.Machine;
import org.fdkit.agreement.support.Value;
import org.fdkit.spi.MessageReader;
import org.fdkit.spi.MessageWriter;
import org.jspecify.annotations.Nullable;

/** Sends its value to the processes from some rank on, and decides the first that it gets, or its own when allowed. */
final class UpwardValues implements Machine {
    private final InstanceContext instance;
    private final int firstRank;
    private final BooleanSupplier mayKeepOwn;
    private @Nullable Value proposal;

    UpwardValues(InstanceContext instance, int firstRank, BooleanSupplier mayKeepOwn) {
        this.instance = instance;
        this.firstRank = firstRank;
        this.mayKeepOwn = mayKeepOwn;
    }

    @Override
    public void propose(Value value) {
        proposal = value;
        MessageWriter message = value.writeTo(instance.message());
        instance.members().list().stream().skip(firstRank).forEach(member -> instance.send(member, message));
        onChange();
    }

    @Override
    public void onMessage(ProcessId from, MessageReader message) {
        instance.decide(Value.read(message));
    }

    @Override
    public void onChange() {
        if (proposal != null && mayKeepOwn.getAsBoolean()) {
            instance.decide(proposal);
        }
    }
}
