// SPDX-License-Identifier: GPL-2.0-only

#include "tsch-wifi-masks.h"

#include "ns3/lr-wpan-spectrum-value-helper.h"
#include "ns3/tsch-channel-set.h"
#include "ns3/tsch-decibels.h"

#include <numbers>

namespace ns3::tsch
{

namespace detail
{

WifiLink::Mask
GetWifiSkirt(bool isClean)
{
    // The clean skirt is fitted to a bench measurement; see docs/validation.md.
    return isClean ? WifiLink::Mask{-50, -62, -70} : WifiLink::Mask{};
}

double
GetWifiMask(double widthMhz, double offsetMhz, bool isClean)
{
    const bool isDsss = widthMhz == WifiLink::BEACON_WIDTH_MHZ;
    if (isDsss && offsetMhz < widthMhz / 2) // the main lobe of 11 million chips a second
    {
        const double x = 2 * std::numbers::pi * offsetMhz / widthMhz;
        return x > 0 ? std::pow(std::sin(x) / x, 2) : 1;
    }
    if (isDsss && !isClean)
    {
        return offsetMhz <= 30 ? FromDb(offsetMhz < widthMhz ? -30 : -50) : 0;
    }
    // The corners of ns-3's OFDM transmit mask, which a channel of 40 MHz stretches.
    const WifiLink::Mask skirt = GetWifiSkirt(isClean);
    const bool isWide = widthMhz > WifiLink::BEACON_WIDTH_MHZ;
    const double half = isWide ? 20 : 10;
    const Corner corners[] = {{half - 1.875, 0},
                              {half, skirt.innerDb},
                              {half + 1, skirt.innerDb},
                              {2 * half, skirt.at20MhzDb},
                              {3 * half, skirt.at30MhzDb}};
    return offsetMhz <= 3 * half ? FromDb(FollowCorners(corners, offsetMhz)) : 0;
}

Ptr<SpectrumValue>
SpreadPower(double dbm, double centerMhz, const std::function<double(double)>& mask)
{
    // Midpoint sums over the mask, so that power outside the PHY's bands is lost, not moved.
    auto integrate = [&](double fromMhz, double toMhz) {
        constexpr double STEP_MHZ = 1.0 / 32;
        double sum = 0;
        for (double offset = fromMhz + STEP_MHZ / 2; offset < toMhz; offset += STEP_MHZ)
        {
            sum += mask(std::abs(offset)) * STEP_MHZ;
        }
        return sum;
    };
    const double wattsPerMask = DbmToWatts(dbm) / integrate(-40, 40);
    auto spectrum =
        lrwpan::LrWpanSpectrumValueHelper().CreateNoisePowerSpectralDensity(FIRST_CHANNEL);
    auto density = spectrum->ValuesBegin();
    for (auto band = spectrum->ConstBandsBegin(); band != spectrum->ConstBandsEnd(); ++band)
    {
        *density++ = wattsPerMask *
                     integrate(band->fl / 1e6 - centerMhz, band->fh / 1e6 - centerMhz) /
                     (band->fh - band->fl);
    }
    return spectrum;
}

} // namespace detail

} // namespace ns3::tsch
