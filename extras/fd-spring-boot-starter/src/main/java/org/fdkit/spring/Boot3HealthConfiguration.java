package org.fdkit.spring;

import org.springframework.boot.actuate.health.Health;
import org.springframework.boot.actuate.health.HealthIndicator;
import org.springframework.boot.autoconfigure.condition.ConditionalOnClass;
import org.springframework.boot.autoconfigure.condition.ConditionalOnMissingBean;
import org.springframework.context.annotation.Bean;
import org.springframework.context.annotation.Conditional;
import org.springframework.context.annotation.Configuration;

@Configuration(proxyBeanMethods = false)
@ConditionalOnClass(HealthIndicator.class)
@Conditional(Switch.OnHealth.class)
final class Boot3HealthConfiguration {
    @Bean
    @ConditionalOnMissingBean(name = "fdkitHealthIndicator")
    HealthIndicator fdkitHealthIndicator(Running running) {
        return () -> {
            HealthReport report = HealthReport.of(running);
            return Health.status(report.status()).withDetails(report.details()).build();
        };
    }
}
