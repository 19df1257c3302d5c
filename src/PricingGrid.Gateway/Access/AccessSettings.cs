namespace PricingGrid.Gateway;

/// <summary>Who may call, and how often.</summary>
/// <param name="RequiresAuth">False for a service that is open to this machine.</param>
/// <param name="Issuer">Whose JWTs are accepted beside API keys.</param>
/// <param name="CallsPerSecond">For each tenant, in this process; null for no limit.</param>
internal sealed record AccessSettings(bool RequiresAuth, TokenIssuer? Issuer = null, int? CallsPerSecond = null);

/// <summary>An OpenID Connect issuer.</summary>
/// <param name="Address">Where its discovery document is found.</param>
/// <param name="Audience">What a token must be meant for.</param>
/// <param name="TenantClaim">The claim that names the tenant.</param>
internal sealed record TokenIssuer(Uri Address, string Audience, string TenantClaim);
