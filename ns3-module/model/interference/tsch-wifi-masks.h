// SPDX-License-Identifier: GPL-2.0-only

#ifndef TSCH_WIFI_MASKS_H
#define TSCH_WIFI_MASKS_H

#include "ns3/spectrum-value.h"
#include "ns3/tsch-wifi-link.h"

#include <functional>

namespace ns3::tsch
{

namespace detail
{

/// @return the skirt of the legal limit, or that of a bench transmitter
WifiLink::Mask GetWifiSkirt(bool isClean);

/// @param widthMhz BEACON_WIDTH_MHZ for 802.11b, WIDTH_MHZ for OFDM, or twice that for 40 MHz
/// @param offsetMhz from the centre
/// @param isClean whether it leaks as little as a bench transmitter
/// @return the power density of a Wi-Fi frame, relative to its peak
double GetWifiMask(double widthMhz, double offsetMhz, bool isClean);

/// @return a power spread by a mask round a centre, in the bands of LrWpanPhy
Ptr<SpectrumValue> SpreadPower(double dbm,
                               double centerMhz,
                               const std::function<double(double)>& mask);

} // namespace detail

} // namespace ns3::tsch

#endif // TSCH_WIFI_MASKS_H
