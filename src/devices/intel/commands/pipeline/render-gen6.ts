/** Rows as `parseRows` reads them. */
export const RENDER_GEN6 = `
STATE_PREFETCH 6003 8 2 6,7,9 prefetchCount:1.0+3 prefetchPointer:1.6+26a
STATE_BASE_ADDRESS 6101 8 10 6,7 generalStateBaseAddressModify:1.0 statelessDataPortAccessForceWriteThru:1.3+1
  statelessDataPortAccessMocs:1.4+4 generalStateMocs:1.8+4 generalStateBaseAddress:1.12+20a
  surfaceStateBaseAddressModify:2.0 surfaceStateMocs:2.8+4 surfaceStateBaseAddress:2.12+20a
  dynamicStateBaseAddressModify:3.0 dynamicStateMocs:3.8+4 dynamicStateBaseAddress:3.12+20a
  indirectObjectBaseAddressModify:4.0 indirectObjectMocs:4.8+4 indirectObjectBaseAddress:4.12+20a
  instructionBaseAddressModify:5.0 instructionMocs:5.8+4 instructionBaseAddress:5.12+20a
  generalStateAccessUpperBoundModify:6.0 generalStateAccessUpperBound:6.12+20a dynamicStateAccessUpperBoundModify:7.0
  dynamicStateAccessUpperBound:7.12+20a indirectObjectAccessUpperBoundModify:8.0
  indirectObjectAccessUpperBound:8.12+20a instructionAccessUpperBoundModify:9.0 instructionAccessUpperBound:9.12+20a
MEDIA_VFE_STATE 7000 16 8 6 perThreadScratchSpace:1.0+4 scratchSpaceBasePointer:1.10+22a fastPreempt:2.5+1
  bypassGatewayControl:2.6+1 resetGatewayTimer:2.7+1 numberOfUrbEntries:2.8+8 maximumNumberOfThreads:2.16+16
  curbeAllocationSize:4.0+16 urbEntryAllocationSize:4.16+16 scoreboardMask:5.0+8 scoreboardType:5.30+1
  scoreboard:5.31+1 scoreboard0DeltaX:6.0+4s scoreboard0DeltaY:6.4+4s scoreboard1DeltaX:6.8+4s
  scoreboard1DeltaY:6.12+4s scoreboard2DeltaX:6.16+4s scoreboard2DeltaY:6.20+4s scoreboard3DeltaX:6.24+4s
  scoreboard3DeltaY:6.28+4s scoreboard4DeltaX:7.0+4s scoreboard4DeltaY:7.4+4s scoreboard5DeltaX:7.8+4s
  scoreboard5DeltaY:7.12+4s scoreboard6DeltaX:7.16+4s scoreboard6DeltaY:7.20+4s scoreboard7DeltaX:7.24+4s
  scoreboard7DeltaY:7.28+4s
MEDIA_CURBE_LOAD 7001 16 4 6,7,9 curbeTotalDataLength:2.0+17 curbeDataStartAddress:3.0+32
MEDIA_INTERFACE_DESCRIPTOR_LOAD 7002 16 4 6,7,9 interfaceDescriptorTotalLength:2.0+17
  interfaceDescriptorDataStartAddress:3.0+32a
MEDIA_GATEWAY_STATE 7003 16 2 6 barrierThreadCount:1.0+8 barrierByte:1.8+8 barrierID:1.16+8
MEDIA_STATE_FLUSH 7004 16 2 6 barrierMask:1.0+16 threadCountWaterMark:1.16+8
MEDIA_OBJECT 7100 16 0 6 interfaceDescriptorOffset:1.0+5 indirectDataLength:2.0+17 useScoreboard:2.21+1
  threadSynchronization:2.24+1 childrenPresent:2.31 indirectDataStartAddress:3.0+32a scoreboardX:4.0+9
  scoreboardY:4.16+9 scoreboardMask:5.0+8 scoreboardColor:5.16+4 inlineData:6.0+32*0/32
MEDIA_OBJECT_PRT 7102 16 16 6,7 interfaceDescriptorOffset:1.0+5 prtFenceType:2.22+1 prtFenceNeeded:2.23
  childrenPresent:2.31 inlineData:4.0+32*12/32
MEDIA_OBJECT_WALKER 7103 16 0 6,7 interfaceDescriptorOffset:1.0+5 indirectDataLength:2.0+17 useScoreboard:2.21+1
  threadSynchronization:2.24+1 childrenPresent:2.31+1 indirectDataStartAddress:3.0+32a scoreboardMask:5.0+8
  midLoopUnitX:6.8+2s localMidLoopUnitY:6.12+2s middleLoopExtraSteps:6.16+5 colorCountMinusOne:6.24+4 repel:6.30+1
  dualMode:6.31+1 localLoopExecCount:7.0+10 globalLoopExecCount:7.16+10 blockResolutionX:8.0+9 blockResolutionY:8.16+9
  localStartX:9.0+9 localStartY:9.16+9 localEndX:10.0+9 localEndY:10.16+9 localOuterLoopStrideX:11.0+10s
  localOuterLoopStrideY:11.16+10s localInnerLoopUnitX:12.0+10s localInnerLoopUnitY:12.16+10s globalResolutionX:13.0+9
  globalResolutionY:13.16+9 globalStartX:14.0+10s globalStartY:14.16+10s globalOuterLoopStrideX:15.0+10s
  globalOuterLoopStrideY:15.16+10s globalInnerLoopUnitX:16.0+10s globalInnerLoopUnitY:16.16+10s
  inlineData:17.0+32*0/32
3DSTATE_BINDING_TABLE_POINTERS 7801 8 4 6 vsBindingTableChange:0.8 gsBindingTableChange:0.9 psBindingTableChange:0.12
  pointerToVsBindingTable:1.5+27a pointerToGsBindingTable:2.5+27a pointerToPsBindingTable:3.5+27a
3DSTATE_SAMPLER_STATE_POINTERS 7802 8 4 6 vsSamplerStateChange:0.8+1 gsSamplerStateChange:0.9+1
  psSamplerStateChange:0.12+1 pointerToVsSamplerState:1.5+27a pointerToGsSamplerState:2.5+27a
  pointerToPsSamplerState:3.5+27a
3DSTATE_URB 7805 8 3 6 vsNumberOfUrbEntries:1.0+16 vsUrbEntryAllocationSize:1.16+8 gsUrbEntryAllocationSize:2.0+3
  gsNumberOfUrbEntries:2.8+10
3DSTATE_VERTEX_BUFFERS 7808 8 0 6 bufferPitch:1.0+12*0/128 vertexFetchInvalidate:1.12*0/128
  nullVertexBuffer:1.13*0/128 mocs:1.16+4*0/128 bufferAccessType:1.20+1*0/128 vertexBufferIndex:1.26+6*0/128
  bufferStartingAddress:2.0+32a*0/128 endAddress:3.0+32a*0/128 instanceDataStepRate:4.0+32*0/128
3DSTATE_VERTEX_ELEMENTS 7809 8 0 6,7,9 sourceElementOffset:1.0+12*0/64 edgeFlag:1.15*0/64
  sourceElementFormat:1.16+9=format*0/64 valid:1.25*0/64 vertexBufferIndex:1.26+6*0/64
  component3Control:2.16+3=component*0/64 component2Control:2.20+3=component*0/64
  component1Control:2.24+3=component*0/64 component0Control:2.28+3=component*0/64
3DSTATE_INDEX_BUFFER 780a 8 3 6,7 indexFormat:0.8+2 cutIndex:0.10 mocs:0.12+4 bufferStartingAddress:1.0+32a
  bufferEndingAddress:2.0+32a
3DSTATE_VIEWPORT_STATE_POINTERS 780d 8 4 6 clipViewportStateChange:0.10+1 sfViewportStateChange:0.11+1
  ccViewportStateChange:0.12+1 pointerToClipViewport:1.5+27a pointerToSfViewport:2.5+27a pointerToCcViewport:3.5+27a
3DSTATE_CC_STATE_POINTERS 780e 8 4 6 blendStateChange:1.0 pointerToBlendState:1.6+26a depthStencilStateChange:2.0
  pointerToDepthStencilState:2.6+26a colorCalcStatePointerValid:3.0 colorCalcStatePointer:3.6+26a
3DSTATE_SCISSOR_STATE_POINTERS 780f 8 2 6,7,9 scissorRectPointer:1.5+27a
3DSTATE_VS 7810 8 6 6,7 kernelStartPointer:1.6+26a softwareException:2.7 illegalOpcodeException:2.13
  floatingPointMode:2.16+1 bindingTableEntryCount:2.18+8 samplerCount:2.27+3 vectorMask:2.30 singleVertexDispatch:2.31
  perThreadScratchSpace:3.0+4 scratchSpaceBasePointer:3.10+22a vertexUrbEntryReadOffset:4.4+6
  vertexUrbEntryReadLength:4.11+6 dispatchGrfStartRegisterForUrbData:4.20+5 enable:5.0 vertexCacheDisable:5.1
  statistics:5.10 maximumNumberOfThreads:5.25+7
3DSTATE_GS 7811 8 7 6 kernelStartPointer:1.6+26a softwareException:2.7 maskStackException:2.11
  illegalOpcodeException:2.13 floatingPointMode:2.16+1 threadPriority:2.17+1 bindingTableEntryCount:2.18+8
  samplerCount:2.27+3 vectorMask:2.30 singleProgramFlow:2.31 perThreadScratchSpace:3.0+4
  scratchSpaceBasePointer:3.10+22a dispatchGrfStartRegisterForUrbData:4.0+4 vertexUrbEntryReadOffset:4.4+6
  vertexUrbEntryReadLength:4.11+6 renderingEnabled:5.8+1 soStatistics:5.9 statistics:5.10
  maximumNumberOfThreads:5.25+7 enable:6.15 svbiPostIncrementValue:6.16+10 svbiPostIncrement:6.27 svbiPayload:6.28
  discardAdjacency:6.29 reorderMode:6.30+1
3DSTATE_CLIP 7812 8 4 6 userClipDistanceCullTestEnableBitmask:1.0+8 statistics:1.10
  triangleFanProvokingVertexSelect:2.0+2 lineStripListProvokingVertexSelect:2.2+2
  triangleStripListProvokingVertexSelect:2.4+2 nonPerspectiveBarycentric:2.8 perspectiveDivideDisable:2.9
  clipMode:2.13+3 userClipDistanceClipTestEnableBitmask:2.16+8 guardbandClipTest:2.26 viewportZClipTest:2.27
  viewportXyClipTest:2.28 apiMode:2.30+1 clip:2.31 maximumVpIndex:3.0+4 forceZeroRtaIndex:3.5
  maximumPointWidth:3.6+11q3 minimumPointWidth:3.17+11q3
3DSTATE_SF 7813 8 20 6 vertexUrbEntryReadOffset:1.4+6 vertexUrbEntryReadLength:1.11+5
  pointSpriteTextureCoordinateOrigin:1.20+1 attributeSwizzle:1.21 numberOfSfOutputAttributes:1.22+6 frontWinding:2.0+1
  viewportTransform:2.1 backFaceFillMode:2.3+2 frontFaceFillMode:2.5+2 globalDepthOffsetEnablePoint:2.7
  globalDepthOffsetEnableWireframe:2.8 globalDepthOffsetEnableSolid:2.9 statistics:2.10 legacyGlobalDepthBias:2.11
  multisampleRasterizationMode:3.8+2 scissorRectangle:3.11 lineEndCapAntialiasingRegionWidth:3.16+2
  lineWidth:3.18+10q7 cullMode:3.29+2 antialiasing:3.31 pointWidth:4.0+11q3 pointWidthSource:4.11+1
  vertexSubPixelPrecisionSelect:4.12+1 aaLineDistanceMode:4.14+1 triangleFanProvokingVertexSelect:4.25+2
  lineStripListProvokingVertexSelect:4.27+2 triangleStripListProvokingVertexSelect:4.29+2 lastPixel:4.31
  globalDepthOffsetConstant:5.0+32f globalDepthOffsetScale:6.0+32f globalDepthOffsetClamp:7.0+32f
  sourceAttribute:8.0+5*16/16 swizzleSelect:8.6+2*16/16 constantSource:8.9+2*16/16 swizzleControlMode:8.11+1*16/16
  componentOverrideX:8.12*16/16 componentOverrideY:8.13*16/16 componentOverrideZ:8.14*16/16
  componentOverrideW:8.15*16/16 pointSpriteTextureCoordinate:16.0+32 constantInterpolation:17.0+32
  attribute0WrapShortestEnables:18.0+4 attribute1WrapShortestEnables:18.4+4 attribute2WrapShortestEnables:18.8+4
  attribute3WrapShortestEnables:18.12+4 attribute4WrapShortestEnables:18.16+4 attribute5WrapShortestEnables:18.20+4
  attribute6WrapShortestEnables:18.24+4 attribute7WrapShortestEnables:18.28+4 attribute8WrapShortestEnables:19.0+4
  attribute9WrapShortestEnables:19.4+4 attribute10WrapShortestEnables:19.8+4 attribute11WrapShortestEnables:19.12+4
  attribute12WrapShortestEnables:19.16+4 attribute13WrapShortestEnables:19.20+4 attribute14WrapShortestEnables:19.24+4
  attribute15WrapShortestEnables:19.28+4
3DSTATE_WM 7814 8 9 6 kernelStartPointer0:1.6+26a softwareException:2.7 maskStackException:2.11
  illegalOpcodeException:2.13 floatingPointMode:2.16+1 threadPriority:2.17+1 bindingTableEntryCount:2.18+8
  samplerCount:2.27+3 vectorMask:2.30 singleProgramFlow:2.31 perThreadScratchSpace:3.0+4
  scratchSpaceBasePointer:3.10+22a dispatchGrfStartRegisterForConstantSetupData2:4.0+7
  dispatchGrfStartRegisterForConstantSetupData1:4.8+7 dispatchGrfStartRegisterForConstantSetupData0:4.16+7
  hierarchicalDepthBufferResolve:4.27 depthBufferResolve:4.28 depthBufferClear:4.30 statistics:4.31 8PixelDispatch:5.0
  16PixelDispatch:5.1 32PixelDispatch:5.2 dualSourceBlend:5.7 pixelShaderUsesSourceW:5.8
  oMaskPresentToRenderTarget:5.9 lineStipple:5.11 polygonStipple:5.13 lineAntialiasingRegionWidth:5.14+2
  lineEndCapAntialiasingRegionWidth:5.16+2 threadDispatch:5.19 pixelShaderUsesSourceDepth:5.20
  pixelShaderComputedDepth:5.21 pixelShaderKillsPixel:5.22 legacyDiamondLineRasterization:5.23
  maximumNumberOfThreads:5.25+7 multisampleDispatchMode:6.0+1 multisampleRasterizationMode:6.1+2
  pointRasterizationRule:6.9+1 barycentricInterpolationMode:6.10+6 positionZwInterpolationMode:6.16+2
  positionXyOffsetSelect:6.18+2 numberOfSfOutputAttributes:6.20+6 kernelStartPointer1:7.6+26a
  kernelStartPointer2:8.6+26a
3DSTATE_CONSTANT_VS 7815 8 5 6 mocs:0.8+4 buffer0Valid:0.12 buffer1Valid:0.13 buffer2Valid:0.14 buffer3Valid:0.15
  constantBuffer0ReadLength:1.0+5 pointerToConstantBuffer0:1.5+27a constantBuffer1ReadLength:2.0+5
  pointerToConstantBuffer1:2.5+27a constantBuffer2ReadLength:3.0+5 pointerToConstantBuffer2:3.5+27a
  constantBuffer3ReadLength:4.0+5 pointerToConstantBuffer3:4.5+27a
3DSTATE_CONSTANT_GS 7816 8 5 6 mocs:0.8+4 buffer0Valid:0.12 buffer1Valid:0.13 buffer2Valid:0.14 buffer3Valid:0.15
  constantBuffer0ReadLength:1.0+5 pointerToConstantBuffer0:1.5+27a constantBuffer1ReadLength:2.0+5
  pointerToConstantBuffer1:2.5+27a constantBuffer2ReadLength:3.0+5 pointerToConstantBuffer2:3.5+27a
  constantBuffer3ReadLength:4.0+5 pointerToConstantBuffer3:4.5+27a
3DSTATE_CONSTANT_PS 7817 8 5 6 mocs:0.8+4 buffer0Valid:0.12 buffer1Valid:0.13 buffer2Valid:0.14 buffer3Valid:0.15
  constantBuffer0ReadLength:1.0+5 pointerToConstantBuffer0:1.5+27a constantBuffer1ReadLength:2.0+5
  pointerToConstantBuffer1:2.5+27a constantBuffer2ReadLength:3.0+5 pointerToConstantBuffer2:3.5+27a
  constantBuffer3ReadLength:4.0+5 pointerToConstantBuffer3:4.5+27a
3DSTATE_SAMPLE_MASK 7818 8 2 6 sampleMask:1.0+4
3DSTATE_SAMPLER_PALETTE_LOAD0 7902 8 0 6,7,9 blue:1.0+8*0/32 green:1.8+8*0/32 red:1.16+8*0/32 alpha:1.24+8*0/32
3DSTATE_CHROMA_KEY 7904 8 4 6,7,9 chromaKeyTableIndex:1.30+2 chromaKeyLowValue:2.0+32 chromaKeyHighValue:3.0+32
3DSTATE_DEPTH_BUFFER 7905 8 7 6 surfacePitch:1.0+17 surfaceFormat:1.18+3 separateStencilBuffer:1.21
  hierarchicalDepthBuffer:1.22 softwareTiledRenderingMode:1.23+2 tileWalk:1.26+1 tiledSurface:1.27 surfaceType:1.29+3
  surfaceBaseAddress:2.0+32a mipMapLayoutMode:3.1+1 lod:3.2+4 width:3.6+13 height:3.19+13 renderTargetViewExtent:4.1+9
  minimumArrayElement:4.10+11 depth:4.21+11 depthCoordinateOffsetX:5.0+16s depthCoordinateOffsetY:5.16+16s mocs:6.27+5
3DSTATE_GS_SVB_INDEX 790b 8 4 6 loadInternalVertexCount:1.0+1 indexNumber:1.29+2 streamedVertexBufferIndex:2.0+32
  maximumIndex:3.0+32
3DSTATE_SAMPLER_PALETTE_LOAD1 790c 8 0 6,7,9 paletteAlpha0N1:1.24+8*0/32 paletteRed0N1:1.16+8*0/32
  paletteGreen0N1:1.8+8*0/32 paletteBlue0N1:1.0+8*0/32
3DSTATE_MULTISAMPLE 790d 8 3 6 numberOfMultisamples:1.1+3 pixelLocation:1.4+1 sample0YOffset:2.0+4q4
  sample0XOffset:2.4+4q4 sample1YOffset:2.8+4q4 sample1XOffset:2.12+4q4 sample2YOffset:2.16+4q4
  sample2XOffset:2.20+4q4 sample3YOffset:2.24+4q4 sample3XOffset:2.28+4q4
3DSTATE_STENCIL_BUFFER 790e 8 3 6 surfacePitch:1.0+17 mocs:1.25+4 surfaceBaseAddress:2.0+32a
3DSTATE_HIER_DEPTH_BUFFER 790f 8 3 6 surfacePitch:1.0+17 mocs:1.25+4 surfaceBaseAddress:2.0+32a
3DSTATE_MONOFILTER_SIZE 7911 8 2 6,7,9 monochromeFilterHeight:1.0+3 monochromeFilterWidth:1.3+3
3DPRIMITIVE 7b00 8 6 6 internalVertexCount:0.9+1 primitiveTopologyType:0.10+5=topology vertexAccessType:0.15+1
  vertexCountPerInstance:1.0+32 startVertexLocation:2.0+32 instanceCount:3.0+32 startInstanceLocation:4.0+32
  baseVertexLocation:5.0+32s
`;
