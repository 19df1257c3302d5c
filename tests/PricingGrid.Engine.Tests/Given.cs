using System.Text;
using Google.Protobuf;
using PricingGrid.Formats;

namespace PricingGrid.Engine.Tests;

/// <summary>What many tests start from.</summary>
internal static class Given
{
    /// <summary>Milevsky and Salisbury's mortality.</summary>
    public const string PaperMortality = """ "mortality": { "gompertz": { "modalAge": 90, "dispersion": 10 } } """;

    public const string PaperBasis = $$""" "basis": { {{PaperMortality}}, "interest": { "force": 0.02 } } """;

    public static CancellationToken Token => TestContext.Current.CancellationToken;

    public static T Message<T>(string json)
        where T : IMessage, new() => StrictJson.Parse<T>(Encoding.UTF8.GetBytes(json));

    /// <summary>A reader for which these tables, and no curves, are stored.</summary>
    public static BasisReader Bases(params Table[] tables) =>
        new(
            new Catalog(
                (id, _) => Task.FromResult(tables.FirstOrDefault(table => table.Id == id)),
                (_, _) => Task.FromResult<Curve?>(null)
            )
        );

    /// <summary>The faults for which a request is refused.</summary>
    public static async Task<IReadOnlyList<Violation>> FaultsAsync(Func<Task> call) =>
        (await Assert.ThrowsAsync<BadRequestException>(call)).Violations;
}
