using System.Text;

namespace PricingGrid.Formats;

/// <summary>Where a reader is in a request, as <c>quotes[2].contract</c>. The text is made only when an error needs it.</summary>
internal sealed class JsonPath
{
    // Each step is a field's name, a map's key or a list's index.
    private readonly List<(string? Field, string? Key, int Index)> steps = [];

    public bool IsRoot => steps.Count == 0;

    public void EnterField(string name) => steps.Add((name, null, 0));

    public void EnterKey(string key) => steps.Add((null, key, 0));

    public void EnterIndex(int index) => steps.Add((null, null, index));

    public void Leave() => steps.RemoveAt(steps.Count - 1);

    public override string ToString()
    {
        var text = new StringBuilder();
        foreach ((string? field, string? key, int index) in steps)
        {
            if (field is not null)
                text.Append(text.Length > 0 ? "." : "").Append(field);
            else if (key is not null)
                text.Append($"[{Text.Quoted(key)}]");
            else
                text.Append($"[{index}]");
        }

        return text.ToString();
    }
}
