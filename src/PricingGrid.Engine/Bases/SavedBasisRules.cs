using System.Security.Cryptography;
using System.Text.RegularExpressions;
using Google.Protobuf;

namespace PricingGrid.Engine;

/// <summary>What may be saved as a basis, under which names, and with which id.</summary>
internal static partial class SavedBasisRules
{
    private const int MaxBytes = 256 << 10;

    public static string Unknown(string nameOrId) =>
        $"There is no saved basis with the name or id {Text.Quoted(nameOrId)}.";

    /// <summary>Whether the text has the form of a name or of an id.</summary>
    public static bool CouldName(string text) => NamePattern.IsMatch(text);

    /// <summary>Throws unless the name is allowed and the pricer can use the basis, which must already be written out.</summary>
    public static async Task CheckAsync(CreateBasisRequest request, BasisReader reader, CancellationToken cancellation)
    {
        var at = Field.Root();
        if (!CouldName(request.Name))
            at["name"]
                .Refuse(
                    $"{Text.Quoted(request.Name)} cannot name a basis. A name has 1 to 100 letters, digits, dots, hyphens and underscores, and starts with a letter or a digit."
                );
        else if (IdPattern.IsMatch(request.Name))
            at["name"].Refuse("It has the form of an id, whose meaning must never change. Choose another name.");

        if (request.Basis?.CalculateSize() > MaxBytes)
            at["basis"]
                .Refuse(
                    $"A saved basis may have {MaxBytes >> 10} KiB. Store its tables and curves, and give their ids."
                );
        else
            await reader.ReadAsync(request.Basis, at, cancellation);

        try
        {
            at.ThrowIfWrong();
        }
        catch (BadRequestException refusal) when (request.Basis is { ValuationDate.Length: 0 })
        {
            // The requests that name the basis can give its date.
            Violation[] others = [.. refusal.Violations.Where(fault => fault.Field != "basis.valuationDate")];
            if (others.Length > 0)
                throw new BadRequestException(others);
        }
    }

    /// <summary>A hash of the basis. The order in which its classes were written makes no difference.</summary>
    public static string IdOf(Basis basis)
    {
        Basis sorted = basis.Clone();
        SortClasses(sorted);
        if (sorted.Profit?.ReserveBasis is { } reserveBasis)
            SortClasses(reserveBasis);
        return $"basis-{Convert.ToHexStringLower(SHA256.HashData(sorted.ToByteArray()), 0, 16)}";
    }

    private static void SortClasses(Basis basis)
    {
        var classes = basis.MortalityClasses.OrderBy(each => each.Key, StringComparer.Ordinal).ToList();
        basis.MortalityClasses.Clear();
        foreach ((string name, MortalityClass mortality) in classes)
            basis.MortalityClasses.Add(name, mortality);
    }

    [GeneratedRegex(@"\A[A-Za-z0-9][A-Za-z0-9._-]{0,99}\z")]
    private static partial Regex NamePattern { get; }

    [GeneratedRegex(@"\Abasis-[0-9a-f]{32}\z")]
    private static partial Regex IdPattern { get; }
}
