// SPDX-License-Identifier: GPL-2.0-only

#include "tsch-receive-filter.h"

#include "ns3/tsch-decibels.h"

#include <algorithm>

namespace ns3::tsch
{

namespace
{

// Together they give a noise bandwidth of 2 MHz, the chip rate.
constexpr double FLAT_MHZ = 0.75;       ///< half of the passband
constexpr double SKIRT_DB_PER_MHZ = 16; ///< beyond it

/// The shares of a frame's power that ns-3 puts in five bands.
constexpr double FRAME_SHAPE[] = {0.0025, 0.2475, 0.5, 0.2475, 0.0025};

} // namespace

ReceiveFilter::ReceiveFilter(const Chip& chip, double antennaGainDb)
    : m_antennaGain(FromDb(antennaGainDb))
{
    constexpr int STEPS = 16;
    const Chip::Selectivity& figures = chip.selectivity;
    for (int band = -BANDS; band <= BANDS; ++band)
    {
        const Corner rejection[] = {{5, band < 0 ? figures.below5Mhz : figures.above5Mhz},
                                    {10, figures.at10Mhz},
                                    {15, figures.blocking}};
        const int steps = std::abs(band) > 15 ? 1 : STEPS;
        double sum = 0;
        for (int step = 0; step < steps; ++step)
        {
            const double offset = std::abs(band - 0.5 + (step + 0.5) / steps);
            const double skirt = std::max(offset - FLAT_MHZ, 0.0) * SKIRT_DB_PER_MHZ;
            sum += FromDb(-std::min(skirt, FollowCorners(rejection, offset)));
        }
        m_gains[band + BANDS] = sum / steps;
    }
}

bool
ReceiveFilter::IsFrameOn(const SpectrumValue& psd, uint8_t channel)
{
    const auto centre = psd.ConstValuesBegin() + GetBand(channel);
    return centre[-3] == 0 && centre[3] == 0 && centre[-2] > 0 && centre[2] > 0;
}

double
ReceiveFilter::Pass(const SpectrumValue& psd, uint8_t channel) const
{
    const double* density = &*psd.ConstValuesBegin();
    const int centre = GetBand(channel);
    if (IsFrameOn(psd, channel)) // the filter is matched to it, and sensitivity includes its loss
    {
        density += centre;
        return 1e6 * m_antennaGain *
               (density[-2] + density[-1] + density[0] + density[1] + density[2]);
    }
    const double* gain = &m_gains[BANDS - centre];
    std::array<double, 4> sums{}; // apart, so that the loop becomes vector code
    for (int band = 0; band < BANDS; band += 4)
    {
        for (int lane = 0; lane < 4; ++lane)
        {
            sums[lane] += density[band + lane] * gain[band + lane];
        }
    }
    return 1e6 * m_antennaGain * (sums[0] + sums[1] + sums[2] + sums[3]);
}

double
ReceiveFilter::GetLeakage(int channelsAbove) const
{
    double share = 0;
    for (int band = -2; band <= 2; ++band)
    {
        share += FRAME_SHAPE[band + 2] * m_gains[BANDS + 5 * channelsAbove + band];
    }
    return channelsAbove == 0 ? 1 : share;
}

} // namespace ns3::tsch
