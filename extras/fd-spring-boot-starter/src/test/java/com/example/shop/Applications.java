package com.example.shop;

import java.util.Arrays;
import java.util.List;
import java.util.Map;
import org.fdkit.spring.FdkitAutoConfiguration;
import org.springframework.boot.Banner;
import org.springframework.boot.SpringApplication;
import org.springframework.boot.WebApplicationType;
import org.springframework.boot.autoconfigure.ImportAutoConfiguration;
import org.springframework.context.ConfigurableApplicationContext;
import org.springframework.core.env.SystemEnvironmentPropertySource;

/** Starts applications that have no auto-configuration but the starter's, which takes a fraction of the time. */
final class Applications {
    @ImportAutoConfiguration(FdkitAutoConfiguration.class)
    static class OnlyTheStarter {}

    private Applications() {}

    /** Takes properties separated by spaces; a name that starts with a dot is under {@code fdkit}. */
    static ConfigurableApplicationContext start(String properties, Class<?>... beans) {
        return start(Map.of(), properties, beans);
    }

    /** Also takes environment variables, which override the properties. */
    static ConfigurableApplicationContext start(Map<String, Object> variables, String properties, Class<?>... beans) {
        SpringApplication application = new SpringApplication(OnlyTheStarter.class);
        application.addInitializers(context -> context.getEnvironment()
                .getPropertySources()
                .addFirst(new SystemEnvironmentPropertySource("test-systemEnvironment", variables)));
        application.addPrimarySources(List.of(beans));
        application.setWebApplicationType(WebApplicationType.NONE);
        application.setBannerMode(Banner.Mode.OFF);
        return application.run(Arrays.stream(properties.split(" "))
                .map(property -> (property.startsWith(".") ? "--fdkit" : "--") + property)
                .toArray(String[]::new));
    }
}
