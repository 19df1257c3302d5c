using Microsoft.Extensions.DependencyInjection;

namespace PricingGrid.Api;

/// <summary>Registers the client for dependency injection.</summary>
public static class PricingGridRegistration
{
    /// <summary>Adds one <see cref="PricingGridClient"/> that the whole program shares.</summary>
    public static IServiceCollection AddPricingGridClient(
        this IServiceCollection services,
        Action<PricingGridClientOptions> configure
    )
    {
        ArgumentNullException.ThrowIfNull(configure);
        var options = new PricingGridClientOptions();
        configure(options);
        return services.AddSingleton(_ => new PricingGridClient(options));
    }
}
