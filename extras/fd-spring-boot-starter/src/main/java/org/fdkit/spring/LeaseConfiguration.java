package org.fdkit.spring;

import static org.fdkit.spring.BadPropertyException.blaming;
import static org.fdkit.spring.BadPropertyException.resolved;

import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.Path;
import org.fdkit.LeaderOracle;
import org.fdkit.Node;
import org.fdkit.agreement.LeaseOptions;
import org.fdkit.agreement.Leases;
import org.fdkit.agreement.StateStores;
import org.fdkit.problem.Lease;
import org.fdkit.spi.StateStore;
import org.springframework.beans.factory.ObjectProvider;
import org.springframework.beans.factory.config.ConfigurableListableBeanFactory;
import org.springframework.boot.autoconfigure.condition.ConditionalOnMissingBean;
import org.springframework.context.annotation.Bean;
import org.springframework.context.annotation.Conditional;
import org.springframework.context.annotation.Configuration;

@Configuration(proxyBeanMethods = false)
@Conditional(Switch.OnLease.class)
@ConditionalOnMissingBean(Lease.class)
final class LeaseConfiguration {
    private static final String DIRECTORY = "fdkit.lease.directory";

    /** Has no default: a directory that is wiped with its container would let fencing tokens go back. */
    @Bean
    @ConditionalOnMissingBean(StateStore.class)
    StateStores.OnDisk fdkitStateStore(FdkitProperties properties) {
        String directory = properties.lease().directory();
        if (directory == null || directory.isBlank()) {
            throw new BadPropertyException(
                    DIRECTORY, "is not set; give one that outlives restarts, or define a StateStore bean");
        }
        resolved(DIRECTORY, directory);
        try {
            return StateStores.inDirectory(Path.of(directory));
        } catch (IOException | IllegalArgumentException e) {
            throw new BadPropertyException(DIRECTORY, e);
        }
    }

    @Bean
    Lease fdkitLease(
            Node node,
            ObjectProvider<LeaderOracle> leaders,
            StateStore store,
            FdkitProperties properties,
            ConfigurableListableBeanFactory beans) {
        LeaderOracle leader = leaders.getIfAvailable(() -> {
            throw new BadPropertyException("fdkit.leader.enabled", "is false, but the lease goes to the leader");
        });
        FdkitProperties.LeaseProperties lease = properties.lease();
        LeaseOptions timed =
                blaming("fdkit.lease.duration", () -> LeaseOptions.defaults().withDuration(lease.duration()));
        LeaseOptions options = blaming("fdkit.lease.max-drift", () -> timed.withMaxDrift(lease.maxDrift()));
        closeNodesBeforeStores(beans);
        try {
            return blaming("fdkit.lease.enabled", () -> Leases.leader(node, leader, store, options));
        } catch (UncheckedIOException e) {
            throw new BadPropertyException(DIRECTORY, e);
        }
    }

    /** A node goes on voting, and so writing, after its own lease is closed. */
    private static void closeNodesBeforeStores(ConfigurableListableBeanFactory beans) {
        for (String store : beans.getBeanNamesForType(StateStore.class)) {
            for (String node : beans.getBeanNamesForType(Node.class)) {
                beans.registerDependentBean(store, node);
            }
        }
    }
}
