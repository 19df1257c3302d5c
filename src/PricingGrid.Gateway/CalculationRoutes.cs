using Google.Api;
using Google.Protobuf.Reflection;

namespace PricingGrid.Gateway;

internal static class CalculationRoutes
{
    /// <summary>Every calculation, by its route without <c>/v1/</c>.</summary>
    public static IReadOnlyDictionary<string, MethodDescriptor> All =>
        field ??= GatewaySetup
            .Calculations.SelectMany(service => service.Methods)
            .Select(method =>
                (Route: method.GetOptions()?.GetExtension(AnnotationsExtensions.Http)?.Post, Method: method)
            )
            .Where(each => each.Route is not null)
            .ToDictionary(each => each.Route!["/v1/".Length..], each => each.Method);
}
