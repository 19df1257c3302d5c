namespace PricingGrid.Gateway;

/// <summary>The requests of <c>examples/</c>. One whose name is or ends in a route is for that route, and the others are sweeps.</summary>
internal static class Examples
{
    public static IReadOnlyList<Example> All =>
        field ??= [
            .. Embedded
                .Folder("examples")
                .Select(file => new Example
                {
                    Name = file.Name,
                    Route = RouteOf(file.Name),
                    Json = System.Text.Encoding.UTF8.GetString(file.Content),
                }),
        ];

    private static string RouteOf(string name) =>
        CalculationRoutes
            .All.Keys.Where(route => $"-{name}".EndsWith($"-{route}", StringComparison.Ordinal))
            .MaxBy(route => route.Length)
        ?? "";
}
