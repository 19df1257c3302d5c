namespace PricingGrid.Api;

/// <summary>One wrong field: its JSON path, as <c>contract.annuitant.age</c>, and what is wrong and allowed.</summary>
internal readonly record struct Violation(string Field, string Description)
{
    public override string ToString() => Field.Length == 0 ? Description : $"{Field}: {Description}";
}

/// <summary>Input that the caller must correct. It reaches them as INVALID_ARGUMENT, HTTP 400 or exit code 2.</summary>
internal sealed class BadRequestException(IReadOnlyList<Violation> violations)
    : Exception(string.Join("\n", violations))
{
    public BadRequestException(string field, string description)
        : this([new Violation(field, description)]) { }

    public IReadOnlyList<Violation> Violations { get; } = violations;
}
