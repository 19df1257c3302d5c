namespace PricingGrid.Engine;

/// <summary>How the engine finds stored tables and curves by id, without knowing the store. Each gives null for an unknown id.</summary>
internal sealed record Catalog(
    Func<string, CancellationToken, Task<Table?>> FindTableAsync,
    Func<string, CancellationToken, Task<Curve?>> FindCurveAsync
)
{
    /// <summary>Whose tables and curves those are at this moment. What is cached for one owner is not served to another.</summary>
    public Func<string> Owner { get; init; } = () => "";
}
