// SPDX-License-Identifier: GPL-2.0-only

#ifndef TSCH_RECEIVE_FILTER_H
#define TSCH_RECEIVE_FILTER_H

#include "ns3/spectrum-value.h"
#include "ns3/tsch-chip.h"
#include "ns3/tsch-recorded-interference.h"

#include <array>
#include <cstdint>

namespace ns3::tsch
{

/**
 * A receiver's selectivity: a passband of 2 MHz, a steep skirt, and then the chip's rejection. It
 * works on LrWpanPhy's bands of 1 MHz, whose centres are those of BLE's channels and of our own.
 */
class ReceiveFilter
{
  public:
    static constexpr int BANDS = 84; ///< of LrWpanPhy, from 2400 MHz

    /// @param antennaGainDb lifts every signal on its way in
    explicit ReceiveFilter(const Chip& chip = Chip::Get(Chip::GENERIC), double antennaGainDb = 0);

    /// @return the antenna's gain, as a ratio
    double GetAntennaGain() const
    {
        return m_antennaGain;
    }

    /// @return the band at a channel's centre
    static constexpr int GetBand(uint8_t channel)
    {
        return 5 * channel - 50;
    }

    /// @return whether a spectrum is that of an IEEE 802.15.4 frame on a channel
    static bool IsFrameOn(const SpectrumValue& psd, uint8_t channel);

    /// @return the watts of a signal that reach the demodulator on a channel
    double Pass(const SpectrumValue& psd, uint8_t channel) const;

    /// @return the watts of a recorded signal that reach the demodulator on a channel
    double Pass(const RecordedInterference::Stretch& stretch, uint8_t channel) const
    {
        return stretch.watts *
               (stretch.spectrum ? Pass(*stretch.spectrum, channel) : m_antennaGain);
    }

    /// @return the share that passes of a frame so many channels above the receiver's
    double GetLeakage(int channelsAbove) const;

  private:
    std::array<double, 2 * BANDS + 1> m_gains; ///< by a band's offset in MHz, plus BANDS
    double m_antennaGain;                      ///< as a ratio
};

} // namespace ns3::tsch

#endif // TSCH_RECEIVE_FILTER_H
