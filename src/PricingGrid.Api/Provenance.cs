using PricingGrid.Api.V1;

namespace PricingGrid.Api;

/// <summary>What a file of results states about how it was made.</summary>
/// <param name="Engine">The version that made the rows; several, with commas, if workers were upgraded meanwhile.</param>
/// <param name="BasisJson">The job's basis, as a request would give it.</param>
/// <param name="Sections">The same in words, with the tables and curves that it names and the job's warnings.</param>
internal sealed record Provenance(string Engine, string BasisJson, IReadOnlyList<FactSection> Sections);

/// <summary>Some facts under one heading.</summary>
internal sealed record FactSection(string Heading, IReadOnlyList<BasisFact> Facts);
