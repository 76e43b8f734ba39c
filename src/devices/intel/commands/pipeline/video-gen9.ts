/** Rows as `parseRows` reads them. */
export const VIDEO_GEN9 = `
MFX_WAIT 6800 6 1 9 mfxSyncControlFlag:0.8+1
MFX_PIPE_MODE_SELECT 7000 12 5 9 standardSelect:1.0+4 codecSelect:1.4+1 stitchMode:1.5 frameStatisticsStreamOut:1.6
  scaledSurface:1.7 preDeblockingOutput:1.8 postDeblockingOutput:1.9 streamOut:1.10 picErrorStatusReport:1.11
  deblockerStreamOut:1.12 vDEncMode:1.13+1 standaloneVDEncMode:1.14 decoderModeSelect:1.15+2
  decoderShortFormatMode:1.17+1 extendedStreamOut:1.18 picStatusErrorReportId:3.0+32
MFX_SURFACE_STATE 7001 12 6 9 surfaceId:1.0+4 crVCbUPixelOffsetVDirection:2.0+2q2 width:2.4+14 height:2.18+14
  tileWalk:3.0+1 tiledSurface:3.1 halfPitchForChroma:3.2 surfacePitch:3.3+17 interleaveChroma:3.27
  surfaceFormat:3.28+4 yOffsetForUCb:4.0+15 xOffsetForUCb:4.16+15 yOffsetForVCr:5.0+16 xOffsetForVCr:5.16+13
MFX_PIPE_BUF_ADDR_STATE 7002 12 65 9 preDeblockingDestinationAddress:1.6+42a
  preDeblockingDestinationAttributesMocs:3.1+6 preDeblockingDestinationAttributesArbitrationPriorityControl:3.7+2
  preDeblockingDestinationAttributesMemoryCompression:3.9
  preDeblockingDestinationAttributesRowStoreScratchBufferCacheSelect:3.12+1
  preDeblockingDestinationAttributesTiledResourceMode:3.13+2 postDeblockingDestinationAddress:4.6+42a
  postDeblockingDestinationAttributesMocs:6.1+6 postDeblockingDestinationAttributesArbitrationPriorityControl:6.7+2
  postDeblockingDestinationAttributesMemoryCompression:6.9
  postDeblockingDestinationAttributesRowStoreScratchBufferCacheSelect:6.12+1
  postDeblockingDestinationAttributesTiledResourceMode:6.13+2 originalUncompressedPictureSourceAddress:7.6+42a
  originalUncompressedPictureSourceAttributesMocs:9.1+6
  originalUncompressedPictureSourceAttributesArbitrationPriorityControl:9.7+2
  originalUncompressedPictureSourceAttributesMemoryCompression:9.9
  originalUncompressedPictureSourceAttributesRowStoreScratchBufferCacheSelect:9.12+1
  originalUncompressedPictureSourceAttributesTiledResourceMode:9.13+2 streamOutDataDestinationAddress:10.6+42a
  streamOutDataDestinationAttributesMocs:12.1+6 streamOutDataDestinationAttributesArbitrationPriorityControl:12.7+2
  streamOutDataDestinationAttributesMemoryCompression:12.9
  streamOutDataDestinationAttributesRowStoreScratchBufferCacheSelect:12.12+1
  streamOutDataDestinationAttributesTiledResourceMode:12.13+2 intraRowStoreScratchBufferAddress:13.6+42a
  intraRowStoreScratchBufferAttributesMocs:15.1+6
  intraRowStoreScratchBufferAttributesArbitrationPriorityControl:15.7+2
  intraRowStoreScratchBufferAttributesMemoryCompression:15.9
  intraRowStoreScratchBufferAttributesRowStoreScratchBufferCacheSelect:15.12+1
  intraRowStoreScratchBufferAttributesTiledResourceMode:15.13+2 deblockingFilterRowStoreScratchAddress:16.6+42a
  deblockingFilterRowStoreScratchAttributesMocs:18.1+6
  deblockingFilterRowStoreScratchAttributesArbitrationPriorityControl:18.7+2
  deblockingFilterRowStoreScratchAttributesMemoryCompression:18.9
  deblockingFilterRowStoreScratchAttributesRowStoreScratchBufferCacheSelect:18.12+1
  deblockingFilterRowStoreScratchAttributesTiledResourceMode:18.13+2 referencePictureAddress:19.0+48a*16/64
  referencePictureAttributesMocs:51.1+6 referencePictureAttributesArbitrationPriorityControl:51.7+2
  referencePictureAttributesMemoryCompression:51.9 referencePictureAttributesRowStoreScratchBufferCacheSelect:51.12+1
  referencePictureAttributesTiledResourceMode:51.13+2 mbStatusBufferAddress:52.6+42a
  mbStatusBufferAttributesMocs:54.1+6 mbStatusBufferAttributesArbitrationPriorityControl:54.7+2
  mbStatusBufferAttributesMemoryCompression:54.9 mbStatusBufferAttributesRowStoreScratchBufferCacheSelect:54.12+1
  mbStatusBufferAttributesTiledResourceMode:54.13+2 mbIldbStreamOutBufferAddress:55.6+42a
  mbIldbStreamOutBufferAttributesMocs:57.1+6 mbIldbStreamOutBufferAttributesArbitrationPriorityControl:57.7+2
  mbIldbStreamOutBufferAttributesMemoryCompression:57.9
  mbIldbStreamOutBufferAttributesRowStoreScratchBufferCacheSelect:57.12+1
  mbIldbStreamOutBufferAttributesTiledResourceMode:57.13+2 secondMbIldbStreamOutBufferAddress:58.6+42a
  secondMbIldbStreamOutBufferAttributesMocs:60.1+6
  secondMbIldbStreamOutBufferAttributesArbitrationPriorityControl:60.7+2
  secondMbIldbStreamOutBufferAttributesMemoryCompression:60.9
  secondMbIldbStreamOutBufferAttributesRowStoreScratchBufferCacheSelect:60.12+1
  secondMbIldbStreamOutBufferAttributesTiledResourceMode:60.13+2 referencePictureMemoryCompressionMode:61.1+1*16/2
  referencePictureMemoryCompression:61.0*16/2 scaledReferenceSurfaceAddress:62.6+42a
  scaledReferenceSurfaceAttributesMocs:64.1+6 scaledReferenceSurfaceAttributesArbitrationPriorityControl:64.7+2
  scaledReferenceSurfaceAttributesMemoryCompression:64.9
  scaledReferenceSurfaceAttributesRowStoreScratchBufferCacheSelect:64.12+1
  scaledReferenceSurfaceAttributesTiledResourceMode:64.13+2 sliceSizeStreamOutDataDestinationAddress:65.6+42a
  sliceSizeStreamOutDataDestinationAttributesMocs:67.1+6
  sliceSizeStreamOutDataDestinationAttributesArbitrationPriorityControl:67.7+2
  sliceSizeStreamOutDataDestinationAttributesMemoryCompression:67.9
  sliceSizeStreamOutDataDestinationAttributesRowStoreScratchBufferCacheSelect:67.12+1
  sliceSizeStreamOutDataDestinationAttributesTiledResourceMode:67.13+2
MFX_IND_OBJ_BASE_ADDR_STATE 7003 12 26 9 mfxIndirectBitstreamObjectAddress:1.0+48a
  mfxIndirectBitstreamObjectAttributesMocs:3.1+6 mfxIndirectBitstreamObjectAttributesArbitrationPriorityControl:3.7+2
  mfxIndirectBitstreamObjectAttributesMemoryCompression:3.9
  mfxIndirectBitstreamObjectAttributesRowStoreScratchBufferCacheSelect:3.12+1
  mfxIndirectBitstreamObjectAttributesTiledResourceMode:3.13+2 mfxIndirectBitstreamObjectUpperBound:4.0+48a
  mfxIndirectMvObjectAddress:6.0+48a mfxIndirectMvObjectAttributesMocs:8.1+6
  mfxIndirectMvObjectAttributesArbitrationPriorityControl:8.7+2 mfxIndirectMvObjectAttributesMemoryCompression:8.9
  mfxIndirectMvObjectAttributesRowStoreScratchBufferCacheSelect:8.12+1
  mfxIndirectMvObjectAttributesTiledResourceMode:8.13+2 mfxIndirectMvObjectUpperBound:9.0+48a
  mfdIndirectItCoeffObjectAddress:11.0+48a mfdIndirectItCoeffObjectAttributesMocs:13.1+6
  mfdIndirectItCoeffObjectAttributesArbitrationPriorityControl:13.7+2
  mfdIndirectItCoeffObjectAttributesMemoryCompression:13.9
  mfdIndirectItCoeffObjectAttributesRowStoreScratchBufferCacheSelect:13.12+1
  mfdIndirectItCoeffObjectAttributesTiledResourceMode:13.13+2 mfdIndirectItCoeffObjectUpperBound:14.0+48a
  mfdIndirectItDblkObjectAddress:16.0+48a mfdIndirectItDblkObjectAttributesMocs:18.1+6
  mfdIndirectItDblkObjectAttributesArbitrationPriorityControl:18.7+2
  mfdIndirectItDblkObjectAttributesMemoryCompression:18.9
  mfdIndirectItDblkObjectAttributesRowStoreScratchBufferCacheSelect:18.12+1
  mfdIndirectItDblkObjectAttributesTiledResourceMode:18.13+2 mfdIndirectItDblkObjectUpperBound:19.0+48a
  mfcIndirectPakBseObjectAddress:21.0+48a mfcIndirectPakBseObjectAttributesMocs:23.1+6
  mfcIndirectPakBseObjectAttributesArbitrationPriorityControl:23.7+2
  mfcIndirectPakBseObjectAttributesMemoryCompression:23.9
  mfcIndirectPakBseObjectAttributesRowStoreScratchBufferCacheSelect:23.12+1
  mfcIndirectPakBseObjectAttributesTiledResourceMode:23.13+2 mfcIndirectPakBseObjectUpperBound:24.0+48a
MFX_BSP_BUF_BASE_ADDR_STATE 7004 12 10 9 bsdMpcRowStoreScratchBufferAddress:1.6+42a
  bsdMpcRowStoreScratchBufferAttributesMocs:3.1+6
  bsdMpcRowStoreScratchBufferAttributesArbitrationPriorityControl:3.7+2
  bsdMpcRowStoreScratchBufferAttributesMemoryCompression:3.9
  bsdMpcRowStoreScratchBufferAttributesRowStoreScratchBufferCacheSelect:3.12+1
  bsdMpcRowStoreScratchBufferAttributesTiledResourceMode:3.13+2 mprRowStoreScratchBufferAddress:4.6+42a
  mprRowStoreScratchBufferAttributesMocs:6.1+6 mprRowStoreScratchBufferAttributesArbitrationPriorityControl:6.7+2
  mprRowStoreScratchBufferAttributesMemoryCompression:6.9
  mprRowStoreScratchBufferAttributesRowStoreScratchBufferCacheSelect:6.12+1
  mprRowStoreScratchBufferAttributesTiledResourceMode:6.13+2 bitplaneReadBufferAddress:7.6+42a
  bitplaneReadBufferAttributesMocs:9.1+6 bitplaneReadBufferAttributesArbitrationPriorityControl:9.7+2
  bitplaneReadBufferAttributesMemoryCompression:9.9
  bitplaneReadBufferAttributesRowStoreScratchBufferCacheSelect:9.12+1
  bitplaneReadBufferAttributesTiledResourceMode:9.13+2
MFX_QM_STATE 7007 12 34 9 avc:1.0+2 mpeg2:1.0+2 jpeg:1.0+2 forwardQuantizerMatrix:2.0+8*64/8
MFX_FQM_STATE 7008 12 34 9 avc:1.0+2 mpeg2:1.0+2 jpeg:1.0+2 quantizerMatrix8x8:2.0+8*64/8
MFX_DBK_OBJECT 7009 12 13 9 preDeblockingSourceAddress:1.6+42a preDeblockingSourceMocs:3.1+6
  preDeblockingSourceArbitrationPriorityControl:3.7+2 preDeblockingSourceMemoryCompression:3.9
  preDeblockingSourceMemoryCompressionMode:3.10+1 preDeblockingSourceTiledResourceMode:3.13+2
  deblockingControlAddress:4.6+42a deblockingControlMocs:6.1+6 deblockingControlArbitrationPriorityControl:6.7+2
  deblockingControlMemoryCompression:6.9 deblockingControlMemoryCompressionMode:6.10+1
  deblockingControlTiledResourceMode:6.13+2 deblockingDestinationAddressHigh:7.6+42a deblockingDestinationMocs:9.1+6
  deblockingDestinationArbitrationPriorityControl:9.7+2 deblockingDestinationMemoryCompression:9.9
  deblockingDestinationMemoryCompressionMode:9.10+1 deblockingDestinationTiledResourceMode:9.13+2
  deblockRowStoreAddress:10.6+42a coeffProbabilityStreamInMocs:12.1+6 deblockRowStoreArbitrationPriorityControl:12.7+2
  deblockRowStoreMemoryCompression:12.9 deblockRowStoreMemoryCompressionMode:12.10+1
  deblockRowStoreTiledResourceMode:12.13+2
MFX_MPEG_TS_CONTROL 704b 12 5 9 videoPacketIDHeaderParameter:1.0+13 streamIDLowerNibble:1.20+4
  outputTsPacketGroupingSelect:1.24+1 copyRightFlagInPesHeader:1.25+1 originalOrFlagInPesHeader:1.26+1
  dsmTrickModeFlagInPesHeader:1.27+1 additionalCopyInfoFlagInPesHeader:1.28 payloadUnitStartIndicatorControl:1.29+1
  pcr90KHzComponentLeastSignificantBits:2.0+32 90KHzCounterMsb:3.0+1 27MHzCounter:3.23+9 ptsDelta:4.0+32
  mpegtsPacketCount:5.0+16 continuityCounter:5.28+4
VDENC_PIPE_MODE_SELECT 7080 12 2 9
VDENC_SRC_SURFACE_STATE 7081 12 6 9
VDENC_REF_SURFACE_STATE 7082 12 6 9
VDENC_DS_REF_SURFACE_STATE 7083 12 6 9
VDENC_PIPE_BUF_ADDR_STATE 7084 12 38 9
VDENC_IMG_STATE 7085 12 36 9
VDENC_CONST_QPT_STATE 7086 12 62 9
VDENC_WALKER_STATE 7087 12 2 9
MFX_AVC_IMG_STATE 7100 12 14 9 frameSize:1.0+16 frameWidth:2.0+8 frameHeight:2.16+8 imageStructure:3.8+2
  weightedBiPredictionIdc:3.10+2 weightedPrediction:3.12 rhoDomainRateControl:3.13 firstChromaQpOffset:3.16+5
  secondChromaQpOffset:3.24+5 fieldPicture:4.0 mbaffMode:4.1 frameMbOnly:4.2 8x8IdctTransformMode:4.3
  direct8x8Inference:4.4 constrainedIntraPrediction:4.5 nonReferencePicture:4.6 entropyCodingSync:4.7 mbMvFormat:4.8+1
  chromaFormatIdc:4.10+2 mvUnpacked:4.12 loadBitstreamPointerPerSlice:4.14 mbStatusRead:4.15 minimumFrameSize:4.16+16
  intraMbMaxBitControl:5.0 interMbMaxBitControl:5.1 frameBitrateMaxReport:5.2 frameBitrateMinReport:5.3
  forceIpcmControl:5.7 mbLevelRateControl:5.9 minimumFrameSizeUnits:5.10+2 nonFirstPass:5.16+1
  trellisQuantizationChromaDisable:5.27 trellisQuantizationRounding:5.28+3 trellisQuantization:5.31
  intraMbConformanceMaxSize:6.0+12 interMbConformanceMaxSize:6.16+12 sliceDeltaQpMax0:8.0+8s sliceDeltaQpMax1:8.8+8s
  sliceDeltaQpMax2:8.16+8 sliceDeltaQpMax3:8.24+8s sliceDeltaQpMin0:9.0+8s sliceDeltaQpMin1:9.8+8s
  sliceDeltaQpMin2:9.16+8s sliceDeltaQpMin3:9.24+8s frameBitrateMin:10.0+14 frameBitrateMinUnitMode:10.14+1
  frameBitrateMinUnit:10.15+1 frameBitrateMax:10.16+14 frameBitrateMaxUnitMode:10.30+1 frameBitrateMaxUnit:10.31+1
  frameBitrateMinDelta:11.0+15 frameBitrateMaxDelta:11.16+15 sliceStatsStreamOut:11.31 initialQpValue:13.0+8s
  numberOfActiveReferencePicturesFromL0:13.8+6 numberOfActiveReferencePicturesFromL1:13.16+6
  numberOfReferenceFrames:13.24+5 currentPictureHasPerformedMmco5:13.29 picOrderPresent:14.0
  deltaPicOrderAlwaysZero:14.1 picOrderCountType:14.2+2 sliceGroupMapType:14.8+3 redundantPicCountPresent:14.11
  numberOfSliceGroups:14.12+3 deblockingFilterControlPresent:14.15 log2MaxFrameNumber:14.16+8
  log2MaxPicOrderCountLsb:14.24+8 sliceGroupChangeRate:15.0+16 currentPictureFrameNumber:15.16+16
  currentFrameViewId:16.0+10 maxViewIdxl0:16.12+4 maxViewIdxl1:16.18+4 interViewOrderDisable:16.31
  rhoDomainAverageMbQp:17.16+6 thresholdSize:19.0+32 targetSliceSize:20.0+32
MFX_AVC_DIRECTMODE_STATE 7102 12 71 9 directMvBufferAddress:1.0+48a*16/64 directMvBufferAttributesMocs:33.1+6
  directMvBufferAttributesArbitrationPriorityControl:33.7+2 directMvBufferAttributesMemoryCompression:33.9
  directMvBufferAttributesRowStoreScratchBufferCacheSelect:33.12+1 directMvBufferAttributesTiledResourceMode:33.13+2
  directMvBufferWriteAddress:34.0+48a directMvBufferWriteAttributesMocs:36.1+6
  directMvBufferWriteAttributesArbitrationPriorityControl:36.7+2 directMvBufferWriteAttributesMemoryCompression:36.9
  directMvBufferWriteAttributesRowStoreScratchBufferCacheSelect:36.12+1
  directMvBufferWriteAttributesTiledResourceMode:36.13+2 pocList:37.0+32*34/32
MFD_AVC_PICID_STATE 7125 12 10 9 pictureIDRemappingDisable:1.0+1 pictureId:2.0+16*16/16
MFD_AVC_DPB_STATE 7126 12 27 9 nonExistingFrame:1.0+1*16/1 longTermFrame:1.16+1*16/1 usedForReference:2.0+2*16/2
  ltstFrameNumberList:3.0+16*16/16 viewId:11.0+16*16/16 l0ViewOrder:19.0+8*16/8 l1ViewOrder:23.0+8*16/8
MFD_AVC_BSD_OBJECT 7128 12 6 9 indirectBsdDataLength:1.0+32 indirectBsdDataStartAddress:2.0+29a
  mbErrorConcealmentPSliceWeightPredictionDisable:3.0 mbErrorConcealmentPSliceMotionVectorsOverrideDisable:3.1
  mbErrorConcealmentBSpatialWeightPredictionDisable:3.3 mbErrorConcealmentBSpatialMotionVectorsOverrideDisable:3.4
  mbErrorConcealmentBSpatialPredictionMode:3.6+2 mbHeaderErrorHandling:3.8 entropyErrorHandling:3.10
  mprErrorHandling:3.12 bsdPrematureCompleteErrorHandling:3.14 concealmentPictureId:3.16+6
  mbErrorConcealmentBTemporalWeightPredictionDisable:3.24 mbErrorConcealmentBTemporalMotionVectorsOverride:3.25
  mbErrorConcealmentBTemporalPredictionMode:3.27+2 intraPredMode4x48x8LumaErrorControl:3.29+1 initCurrentMbNumber:3.30
  concealmentMethod:3.31+1 firstMbBitOffset:4.0+3 lastSlice:4.3 emulationPreventionBytePresent:4.4
  fixPrevMbSkipped:4.7 firstMbByteOffsetOfSliceDataOrSliceHeader:4.16+16 intraPredictionErrorControl:5.0
  intra8x84x4PredictionErrorConcealmentControl:5.1 bSliceTemporalInterConcealmentMode:5.4+3
  bSliceSpatialInterConcealmentMode:5.8+3 bSliceInterDirectTypeConcealmentMode:5.12+2 bSliceConcealmentMode:5.15+1
  pSliceInterConcealmentMode:5.16+3 pSliceConcealmentMode:5.23+1 concealmentReferencePictureFieldBit:5.24+6
  iSliceConcealmentMode:5.31+1
MFC_AVC_PAK_OBJECT 7149 12 12 9
MFX_VC1_DIRECTMODE_STATE 7202 12 7 9 directMvWriteBufferAddress:1.0+48a directMvWriteBufferAttributesMocs:3.1+6
  directMvWriteBufferAttributesArbitrationPriorityControl:3.7+2 directMvWriteBufferAttributesMemoryCompression:3.9
  directMvWriteBufferAttributesRowStoreScratchBufferCacheSelect:3.12+1
  directMvWriteBufferAttributesTiledResourceMode:3.13+2 directMvReadBufferAddress:4.0+48a
  directMvReadBufferAttributesMocs:6.1+6 directMvReadBufferAttributesArbitrationPriorityControl:6.7+2
  directMvReadBufferAttributesMemoryCompression:6.9
  directMvReadBufferAttributesRowStoreScratchBufferCacheSelect:6.12+1
  directMvReadBufferAttributesTiledResourceMode:6.13+2
MFD_VC1_BSD_OBJECT 7228 12 5 9 indirectBsdDataLength:1.0+24 indirectBsdDataStartAddress:2.0+29a
  nextSliceVerticalPosition:3.0+9 sliceStartVerticalPosition:3.16+8 firstMbBitOffset:4.0+3
  emulationPreventionBytePresent:4.4+1 firstMbByteOffsetOfSliceDataOrSliceHeader:4.16+16
MFX_MPEG2_PIC_STATE 7300 12 2 9 scanOrder:1.6+1 intraVlcFormat:1.7+1 quantizerScaleType:1.8+1 concealmentMv:1.9
  framePredictionFrameDct:1.10+1 topFieldFirst:1.11 pictureStructure:1.12+2 intraDcPrecision:1.14+2 fCode00:1.16+4
  fCode01:1.20+4 fCode10:1.24+4 fCode11:1.28+4 disableMismatch:2.0 mismatchControlDisable:2.1 pictureCodingType:2.9+2
  loadBitstreamPointerPerSlice:2.14 pBSlicePredictedMvOverride:2.24+1 pBSlicePredictedBiDirectionMvTypeOverride:2.25+2
  pBSliceConcealmentMode:2.28+2 iSliceConcealmentMode:2.31+1 frameWidthInMBs:3.0+8 frameHeightInMBs:3.16+8
  sliceConcealmentDisable:3.31 roundIntraDc:4.1+2 roundInterDc:4.4+3 roundIntraAc:4.8+3 roundInterAc:4.12+3
  minimumFrameSize:4.16+16 intraMbMaxBitControl:5.0+1 interMbMaxBitControl:5.1+1 frameBitrateMaxReport:5.2+1
  frameBitrateMinReport:5.3+1 mBRateControlMask:5.9+1 minimumFrameSizeUnits:5.10+2 interMbForceCbpToZeroControl:5.12+1
  frameSizeControl:5.16+1 intraMbConformanceMaxSize:6.0+12 interMbConformanceMaxSize:6.16+12 sliceDeltaQpMax0:8.0+8s
  sliceDeltaQpMax1:8.8+8s sliceDeltaQpMax2:8.16+8s sliceDeltaQpMax3:8.24+8s sliceDeltaQpMin0:9.0+8s
  sliceDeltaQpMin1:9.8+8s sliceDeltaQpMin2:9.16+8s sliceDeltaQpMin3:9.24+8s frameBitrateMin:10.0+14
  frameBitrateMinUnitMode:10.14+1 frameBitrateMinUnit:10.15+1 frameBitrateMax:10.16+14 frameBitrateMaxUnitMode:10.30+1
  frameBitrateMaxUnit:10.31+1 frameBitrateMinDelta:11.0+15 frameBitrateMaxDelta:11.16+15
MFD_MPEG2_BSD_OBJECT 7328 12 5 9 indirectBsdDataLength:1.0+32 indirectBsdDataStartAddress:2.0+29a
  firstMbBitOffset:3.0+3 lastMb:3.3 lastPicSlice:3.5 sliceConcealmentType:3.6+1 sliceConcealmentOverride:3.7+1
  mbCount:3.8+8 sliceVerticalPosition:3.16+8 sliceHorizontalPosition:3.24+8 nextSliceHorizontalPosition:4.0+8
  nextSliceVerticalPosition:4.8+9 quantizerScaleCode:4.24+5
HEVC_VP9_RDOQ_STATE 7388 12 62 9
MFX_VP8_PIC_STATE 7400 12 2 9
MFD_VP8_BSD_OBJECT 7428 12 22 9
MFX_VP8_ENCODER_CFG 7441 12 2 9
MFX_VP8_BSP_BUF_BASE_ADDR_STATE 7443 12 2 9
MFX_VP8_PAK_OBJECT 7449 12 7 9
SFC_LOCK 7500 12 2 9
SFC_STATE 7501 12 32 9
SFC_AVS_STATE 7502 12 3 9
SFC_IEF_STATE 7503 12 24 9
SFC_FRAME_START 7504 12 2 9
SFC_AVS_LUMA_COEFF_TABLE 7505 12 129 9
SFC_AVS_CHROMA_COEFF_TABLE 7506 12 65 9
MFX_JPEG_PIC_STATE 7700 12 3 9 inputFormatYuv:1.0+3 outputMcuStructure:1.0+3 rotation:1.4+2 outputFormatYuv:1.8+4
  inputSurfaceFormatYuv:1.8+4 averageDownSampling:1.16+1 verticalDownSampling:1.17 horizontalDownSampling:1.18
  verticalUpSampling:1.20 pixelsInVerticalLastMcu:1.21+5 pixelsInHorizontalLastMcu:1.26+5 frameWidthInBlocks:2.0+13
  roundingQuant:2.13+3 frameHeightInBlocks:2.16+13 outputPixelNormalize:2.29+1
MFC_JPEG_HUFF_TABLE_STATE 7743 12 176 9
MFC_JPEG_SCAN_OBJECT 7749 12 3 9
VD_PIPELINE_FLUSH 7780 12 2 9 hevcPipelineDone:1.0 vdEncPipelineDone:1.1 mfxPipelineDone:1.3
  vdCommandMessageParserDone:1.4 hevcPipelineCommandFlush:1.16 vdEncPipelineCommandFlush:1.17
  mfxPipelineCommandFlush:1.19
`;
